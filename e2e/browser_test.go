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
	"github.com/vrbench/vrbench/solvers"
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
	b.want("no panel cut off", `[...document.querySelectorAll(".plot svg, .claim summary > *, .machines td")].every(e =>
		e.getBoundingClientRect().right <= innerWidth)`)
	b.want("no other file", `performance.getEntriesByType("resource").length == 0`)
	b.want("every link to lead somewhere",
		`[...document.links].every(a => a.closest(".files") ||
			document.getElementById(decodeURIComponent(a.hash.slice(1))))`)
}

// slowDown makes up a second machine, on which two threads take twice as long, and SAGA misses its target.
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
				if c.Variant == "saga" {
					c.Samples[k].Status = solvers.Budget
				}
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
	dir := t.TempDir()
	index, machines := filepath.Join(dir, "index.html"), filepath.Join(dir, "compare.html")
	figures := report.Figures{Dir: dir, Options: figure.DefaultOptions()}
	figures.Options.Formats = []figure.Format{figure.PDF}
	all := func(*metric.Experiment) bool { return true }
	check(t, figures.Draw([]report.Folder{{Experiments: reference}}, all, t.Logf))
	folders := []report.Folder{
		{Name: "results/on-the-laptop-in-january", Experiments: reference},
		{Name: "on-the-server", Experiments: slower},
	}
	check(t, report.Page{Machines: report.Compare(folders)}.Write(machines))

	for _, width := range []int64{1280, 500, 390} {
		for _, scripts := range []bool{true, false} {
			t.Run(fmt.Sprint(width, "-scripts-", scripts), func(t *testing.T) {
				b := openTab(browser, t, index, width, scripts)
				b.shoot("top")
				b.want("what ran, where and when, and then the claims, on the first screen",
					`/quick profile, \d{4}-\d\d-\d\d.* CPUs/.test(one(".sittings").textContent) &&
					one(".claim").getBoundingClientRect().bottom < innerHeight`)
				b.want("a claim that fails on a wide first screen",
					`innerWidth < 1000 || one("[data-verdict=fails]").getBoundingClientRect().bottom < innerHeight`)
				b.want("a figure's files", `["de-fig1.pdf", "de-fig1.csv", "de-fig1-extra.pdf"].every(name =>
					one("#de-fig1 .files a[href='" + name + "']"))`)
				b.want("the terms", `/Steadiness[^]*end of those tried/.test(one(".terms").textContent)`)
				b.want("the extra panels folded", `one(".extra .plot") != null && seen(".extra .plot") == 0`)
				b.want("the tests closed", `seen(".test") == 0`)
				b.click(`[data-verdict=fails] > summary`)
				b.click(`[data-verdict=fails] .test > summary`)
				b.want("one piece of evidence", `seen(".test dl") == 1`)
				b.shoot("evidence")
				b.wantFitAndOffline()
				if scripts {
					b.tryControls()
				} else {
					b.want("no dead controls", `seen(".hint, .readout") == 0`)
					b.want("values without scripts", `one(".point title").textContent.includes(" = ")`)
				}

				b = openTab(browser, t, machines, width, scripts)
				b.shoot("machines")
				b.click(".ratios summary")
				b.want("ratios with intervals", `seen(".ratios line") > 0`)
				b.shoot("ratios")
				b.want("a ratio that differs", `seen("circle.slower") > 0`)
				b.want("overlaid figures", `one(".experiment .point") != null`)
				b.want("the correction named", `one(".ratios figcaption").textContent.includes("number of tests")`)
				b.want("outcomes that can be read", `seen(".machines td[data-name=method]") > 0 &&
					[...document.querySelectorAll(".machines td")].every(e => e.clientWidth > 100) &&
					[...document.querySelectorAll(".machines .scroll")].every(e => e.scrollWidth <= e.clientWidth)`)
				b.centre(".machines table")
				b.shoot("outcomes")
				b.centre(".plot")
				b.shoot("speedups")
				b.wantFitAndOffline()
				if scripts {
					b.tryEveryEntry("#reddi-fig3 .plot")
				}
			})
		}
	}
}

func (b tab) tryControls() {
	b.t.Helper()
	check(b.t, chromedp.Do(b.ctx, chromedp.TapXY(b.centre(".curve .point:nth-of-type(2)"))))
	b.want("a value under the finger", `seen(".readout") == 1`)
	x, y := b.centre(".curve .point:nth-of-type(3)")
	check(b.t, chromedp.Do(b.ctx, chromedp.MouseEvent("mouseMoved", x, y)))
	b.want("a value under the pointer", `seen(".readout") == 1 && one(".readout").textContent.includes(" = ")`)
	b.shoot("readout")

	check(b.t, chromedp.Do(b.ctx, chromedp.MouseEvent("mouseMoved", 0, 0)))
	between, err := chromedp.Run(b.ctx, chromedp.Evaluate[[2]float64](prelude+`var line = one("#reddi-fig3 .trail");
		line.scrollIntoView({block: "center"});
		var at = line.getPointAtLength(line.getTotalLength() / 2).matrixTransform(line.getScreenCTM()); [at.x, at.y]`))
	check(b.t, err)
	check(b.t, chromedp.Do(b.ctx, chromedp.MouseEvent("mouseMoved", between[0], between[1])))
	b.want("a value between two points", `seen(".readout") == 1 && one(".point.read").closest("#reddi-fig3") != null`)

	const hidden = `[...one(".plot").querySelectorAll(".curve")].every(c =>
		c.classList.contains("off") == c.dataset.names.split("\n").includes(one(".legend").dataset.names))`
	b.click(".legend")
	b.want("that curve hidden, and no other", hidden+` && seen(".off") == 0 && one(".off") != null`)
	press := func(key string) { check(b.t, chromedp.Do(b.ctx, chromedp.KeyEvent(key))) }
	press(kb.Enter)
	b.want("the curve back by keyboard", `!one(".curve.off")`)
	press(kb.ArrowRight)
	b.want("a value by keyboard", `seen(".readout") == 1 && one(".point.read") == one(".point")`)
	press(kb.ArrowDown)
	b.want("the next curve", `one(".point.read").parentNode != one(".point").parentNode &&
		one(".point.read").closest("svg") == one(".panels svg")`)
	press(kb.PageDown)
	b.want("the next panel", `one(".point.read").closest("svg") == one(".panels svg:nth-child(2)")`)

	const lightness = `+getComputedStyle(document.body).backgroundColor.match(/\d+/)[0]`
	b.want("a light page", lightness+` > 200`)
	_, err = chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: "dark"}},
	})
	check(b.t, err)
	b.want("a dark page with its figures", lightness+` < 50 && getComputedStyle(one(".plot svg")).filter != "none"`)
	b.shoot("dark")
}

// tryEveryEntry presses each entry of a figure's legend, and again.
func (b tab) tryEveryEntry(plot string) {
	b.t.Helper()
	b.want("every entry of the legend to hide something", fmt.Sprintf(`var plot = one(%q);
		var press = entry => entry.dispatchEvent(new MouseEvent("click"));
		plot.textContent.includes("on-the-server") &&
		plot.querySelectorAll(".entries svg:not(:has(.legend))").length == 0 &&
		[...plot.querySelectorAll(".legend")].every(entry => {
			press(entry);
			var hides = plot.querySelector(".off") != null;
			press(entry);
			return hides && !plot.querySelector(".off");
		})`, plot))
}
