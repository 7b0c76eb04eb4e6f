// Package e2e has the tests that build or run the whole program, and the slow ones. `make test-all` runs them.
// They start in the module's root.
package e2e
