package e2e

import (
	"context"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/store"
)

// startChromium skips the test if there is no browser.
func startChromium(t *testing.T) context.Context {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		path, err := exec.LookPath(name)
		if err != nil {
			continue
		}
		ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), 3*time.Minute)
		t.Cleanup(stop)
		// Containers seldom allow the sandbox, and the pages are the test's own.
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox)
		ctx, stop = chromedp.NewExecAllocator(ctx, options...)
		t.Cleanup(stop)
		ctx, stop = chromedp.NewContext(ctx)
		t.Cleanup(stop)
		check(t, chromedp.Do(ctx))
		return ctx
	}
	t.Skip("Chromium is not installed")
	return nil
}

// A tab is a page that is open in the browser.
type tab struct {
	t   *testing.T
	ctx context.Context
}

func openTab(browser context.Context, t *testing.T, path string, width int64, scripts bool) tab {
	t.Helper()
	ctx, stop := chromedp.NewContext(browser)
	t.Cleanup(stop)
	check(t, chromedp.Do(ctx, chromedp.EmulateViewport(width, 800)))
	_, err := chromedp.Call(ctx, emulation.SetScriptExecutionDisabled,
		emulation.SetScriptExecutionDisabledParams{Value: !scripts})
	check(t, err)
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(path)}
	check(t, chromedp.Do(ctx, chromedp.Navigate(address.String())))
	return tab{t, ctx}
}

// prelude gives expressions the first element of a selector, and the number of its elements that can be seen.
const prelude = `var one = s => document.querySelector(s),
	seen = s => [...document.querySelectorAll(s)].filter(e => e.checkVisibility() && e.getClientRects().length).length;`

func (b tab) want(what, expression string) {
	b.t.Helper()
	ok, err := chromedp.Run(b.ctx, chromedp.Evaluate[bool](prelude+expression))
	if err != nil || !ok {
		b.t.Errorf("want %s: %s is false (%v)", what, expression, err)
	}
}

// centre brings an element into view, and returns where it is.
func (b tab) centre(selector string) (x, y float64) {
	b.t.Helper()
	at, err := chromedp.Run(b.ctx, chromedp.Evaluate[[2]float64](prelude+fmt.Sprintf(`var e = one(%q);
		e.scrollIntoView({block: "center", inline: "center"});
		var r = e.getBoundingClientRect(); [r.x + r.width/2, r.y + r.height/2]`, selector)))
	check(b.t, err)
	return at[0], at[1]
}

func (b tab) click(selector string) {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, chromedp.MouseClickXY(b.centre(selector))))
}

// shoot saves a screenshot in the folder that VRBENCH_SCREENSHOTS names, if it is set.
func (b tab) shoot(name string) {
	b.t.Helper()
	if dir := os.Getenv("VRBENCH_SCREENSHOTS"); dir != "" {
		png, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		check(b.t, err)
		check(b.t, os.WriteFile(filepath.Join(dir, filepath.Base(b.t.Name())+"-"+name+".png"), png, 0o600))
	}
}

func (b tab) wantFitAndOffline() {
	b.t.Helper()
	b.want("no sideways scrolling", `document.documentElement.scrollWidth <= innerWidth`)
	b.want("no panel cut off", `[...document.querySelectorAll(".plot svg, .overview td")].every(e =>
		e.getBoundingClientRect().right <= innerWidth)`)
	b.want("no other file", `performance.getEntriesByType("resource").length == 0`)
	b.want("every link to lead somewhere",
		`[...document.links].every(a => document.getElementById(decodeURIComponent(a.hash.slice(1))))`)
}

// slowDown makes up a second machine, on which two threads take twice as long.
func slowDown(experiments []*metric.Experiment) {
	for _, e := range experiments {
		for _, c := range e.Cells {
			factor := float64(c.Threads)
			slow := func(s *store.Sample) {
				s.Phases.Setup, s.Phases.Steps = factor*s.Phases.Setup, factor*s.Phases.Steps
				s.Phases.Gradients *= factor
				for k := range s.Trace {
					s.Trace[k].Seconds *= factor
				}
			}
			for k := range c.Samples {
				slow(&c.Samples[k])
			}
			for _, b := range c.Blocks {
				for k := range b.Runs {
					if b.Runs[k].Series == c.Record.Series() {
						slow(&b.Runs[k].Sample)
					}
				}
			}
		}
	}
}

func TestPageInChromium(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("a browser takes too long for -short")
	}
	browser := startChromium(t)
	names := []string{"de-fig1", "reddi-fig3", "reddi-fig4"}
	load := func() []*metric.Experiment {
		all, err := metric.Load(store.Open("results/reference", t.Errorf))
		check(t, err)
		return slices.DeleteFunc(all, func(e *metric.Experiment) bool { return !slices.Contains(names, e.Spec.Name) })
	}
	reference, slower := load(), load()
	slowDown(slower)
	var page report.Page
	for _, e := range reference {
		page.Groups = append(page.Groups, []figure.Source{{Experiment: e}})
	}
	index, machines := filepath.Join(t.TempDir(), "index.html"), filepath.Join(t.TempDir(), "compare.html")
	check(t, page.Write(index))
	folders := []report.Folder{{Name: "a", Experiments: reference}, {Name: "b", Experiments: slower}}
	check(t, report.Page{Machines: report.Compare(folders)}.Write(machines))

	for _, width := range []int64{1280, 500, 390} {
		for _, scripts := range []bool{true, false} {
			t.Run(fmt.Sprint(width, "-scripts-", scripts), func(t *testing.T) {
				b := openTab(browser, t, index, width, scripts)
				b.shoot("top")
				b.want("a picture on the first screen",
					`one(".plot svg").getBoundingClientRect().top < innerHeight - 200`)
				b.want("the extra panels folded", `one(".extra .plot") != null && seen(".extra .plot") == 0`)
				b.want("the evidence closed", `seen("dl") == 0`)
				b.click(`[data-verdict=fails] summary`)
				b.want("one piece of evidence", `seen("dl") == 1`)
				b.shoot("evidence")
				b.wantFitAndOffline()
				if scripts {
					b.tryControls()
				} else {
					b.want("no dead controls", `seen("input, .hint, .readout") == 0`)
					b.want("values without scripts", `one(".point title").textContent.includes(" = ")`)
				}

				b = openTab(browser, t, machines, width, scripts)
				b.shoot("machines")
				b.click(".ratios summary")
				b.want("ratios with intervals", `seen(".ratios line") > 0`)
				b.shoot("ratios")
				b.want("a ratio that differs", `seen("circle.slower") > 0`)
				b.want("overlaid figures", `one(".experiment .point") != null`)
				b.centre(".plot")
				b.shoot("speedups")
				b.wantFitAndOffline()
			})
		}
	}
}

func (b tab) tryControls() {
	b.t.Helper()
	for _, verdict := range []string{"holds", "undecided", "not-testable"} {
		b.click("input[value=" + verdict + "]")
	}
	b.want("only what fails", `seen(".claim") > 0 && seen(".claim") == seen(".claim:has([data-verdict=fails])") &&
		seen(".claim summary") == seen(".claim summary.fails")`)

	check(b.t, chromedp.Do(b.ctx, chromedp.TapXY(b.centre(".curve .point:nth-of-type(2)"))))
	b.want("a value under the finger", `seen(".readout") == 1`)
	x, y := b.centre(".curve .point:nth-of-type(3)")
	check(b.t, chromedp.Do(b.ctx, chromedp.MouseEvent("mouseMoved", x, y)))
	b.want("a value under the pointer", `seen(".readout") == 1 && one(".readout").textContent.includes(" = ")`)
	b.shoot("readout")

	const hidden = `[...one(".plot").querySelectorAll(".curve")].every(c =>
		(getComputedStyle(c).display != "none") == (c.dataset.curve != one(".legend").dataset.curve))`
	b.click(".legend")
	b.want("that curve hidden, and no other", hidden)
	check(b.t, chromedp.Do(b.ctx, chromedp.KeyEvent(kb.Enter), chromedp.KeyEvent(kb.ArrowRight)))
	b.want("the curve back by keyboard", `!one(".curve.off")`)
	b.want("a value by keyboard", `seen(".readout") == 1 && one(".point.read") == one(".point")`)
}
