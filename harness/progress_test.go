package harness

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/vrbench/vrbench/internal/data/meter"
	"github.com/vrbench/vrbench/internal/data/workload"
	"github.com/vrbench/vrbench/internal/spec"
)

func TestProgressNamesALongRun(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		m := meter.New(&out)
		p := newProgress(Config{Progress: m, Loader: &workload.Loader{Progress: m}}, nil)
		p.total = 4
		p.begin("repetition 1")
		time.Sleep(10 * time.Second)
		p.sampled()
		c := &cell{mode: spec.Measured}
		c.Variant, c.Threads = "svrg", 2
		run := p.running(c)
		time.Sleep(time.Minute)
		run.End()
		p.finish()
		const want = "[25%, about 30s left] repetition 1: running svrg on 2 threads, 35s so far\n" +
			"took 1 new samples in 1m10s\n"
		if out.String() != want {
			t.Errorf("got %q", &out)
		}
	})
}
