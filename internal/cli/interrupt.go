package cli

import (
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/vrbench/vrbench/internal/support/atomicfile"
)

// endOnSignal has SIGINT, SIGTERM and SIGHUP end the process at once, but tidily, until stop is called.
// The work cannot be left to notice them, since much of it, such as reading a pipe, may block.
func (a *app) endOnSignal() (stop func()) {
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // As under nohup.
			signal.Notify(signals, s)
		}
	}
	var watching sync.WaitGroup
	watching.Go(func() {
		s, received := <-signals
		if !received {
			return
		}
		status := 128 + int(s.(syscall.Signal))
		time.AfterFunc(5*time.Second, func() { os.Exit(status) }) // A file server or a pipe may not answer.
		atomicfile.Abandon()
		a.removeSpool()
		if advice := a.farewell.Load(); advice != nil {
			a.notef("%s", *advice)
		}

		// To die of the signal itself tells a shell to stop the script around it too.
		signal.Stop(signals)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(s) == nil {
			time.Sleep(time.Second)
		}
		os.Exit(status) // Windows cannot send it, and a container's first process is immune.
	})
	return func() {
		signal.Stop(signals)
		close(signals)
		watching.Wait()
	}
}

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
