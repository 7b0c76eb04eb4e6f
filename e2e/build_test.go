package e2e

import (
	"os"
	"strings"
	"testing"
)

const module = "github.com/vrbench/vrbench"

func TestHarnessLiesBelowTheCommandLine(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	here, _ := os.Getwd()
	listed, _ := folder{t, here}.succeed("go", "list", "-deps", "./harness")
	for _, name := range strings.Fields(listed) {
		if strings.HasPrefix(name, module+"/internal/cli") || strings.HasPrefix(name, "github.com/spf13/") {
			t.Errorf("harness depends on %s", name)
		}
	}
}
