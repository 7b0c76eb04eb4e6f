// Package cli is the command line: it turns flags into calls, and errors into messages and exit statuses.
//
// cli.go lists the commands, and each has a file of its name. solve loads one problem and runs one
// solver. run, plot and compare work on results folders, data on data sets, and machine on the computer.
//
// Results go to standard output, and progress and warnings to standard error. A claim that fails is
// a finding and no error.
//
// The flags of solvers' parameters are not written out here. parameters.go makes them from what
// the registered methods declare, so a program that adds a method gets its flags too.
package cli
