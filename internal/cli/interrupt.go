package cli

import (
	"regexp"
	"slices"
	"strings"
)

// howToGoOn is what a run says when a signal ends it.
func howToGoOn(commandLine []string, f *runFlags) string {
	advice := "interrupted; the samples so far are kept in " + f.Results + ". To go on"
	if findLauncher().size > 0 {
		advice += ", on as many ranks"
	}
	// Repeating --force would throw those samples away.
	if f.Force {
		forces := func(word string) bool { return word == "--force" || strings.HasPrefix(word, "--force=") }
		commandLine = slices.DeleteFunc(slices.Clone(commandLine), forces)
		advice += " (cells that --force has not reached keep their old samples)"
	}
	words := make([]string, len(commandLine))
	for k, word := range commandLine {
		words[k] = quoteForShell(word)
	}
	return advice + ":\n  " + strings.Join(words, " ")
}

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

func quoteForShell(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
