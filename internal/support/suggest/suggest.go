// Package suggest words the error for a name that is not one of the known ones.
package suggest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Unknown returns an error that names the closest choice, if one is close, and lists them all.
func Unknown[S ~string](what string, got S, choices []S) error {
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	if len(names) == 0 {
		return fmt.Errorf("unknown %s %q; none is defined", what, got)
	}
	return fmt.Errorf("unknown %s %q%s (one of: %s)", what, got, Hint(string(got), names), strings.Join(names, ", "))
}

// OneOf returns nil if got is among the choices, and the error of Unknown otherwise.
func OneOf[S ~string](what string, got S, choices []S) error {
	if slices.Contains(choices, got) {
		return nil
	}
	return Unknown(what, got, choices)
}

// Hint returns a clause that names the choice that got is a likely misspelling of, or "".
// It ignores case, and of equally close choices takes the first.
func Hint(got string, choices []string) string {
	got = strings.ToLower(got)
	closest := ""
	least := max(2, len(got)/3) + 1 // Two edits are close, or one in three letters of a long name.
	for _, choice := range choices {
		lower := strings.ToLower(choice)
		distance := levenshtein.ComputeDistance(got, lower)

		// A name that is cut short or runs on is close, however many letters differ.
		prefix := strings.HasPrefix(lower, got) || strings.HasPrefix(got, lower)
		if prefix && len(got) > 2 && len(lower) > 2 {
			distance = min(distance, 2)
		}
		if distance < least {
			closest, least = choice, distance
		}
	}
	if closest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", closest)
}
