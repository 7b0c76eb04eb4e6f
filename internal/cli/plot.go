package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"gonum.org/v1/plot/vg"

	"github.com/vrbench/vrbench/internal/analysis/metric"
	"github.com/vrbench/vrbench/internal/figure"
	"github.com/vrbench/vrbench/internal/report"
	"github.com/vrbench/vrbench/internal/support/suggest"
)

// figureFlags are the flags that run and plot share. The raw width, formats and font size reach Options
// through check.
type figureFlags struct {
	report.Figures
	width    string
	formats  []string
	fontSize float64
}

func (f *figureFlags) add(flags *pflag.FlagSet) {
	flags.StringVar(&f.Dir, "figures", "figures", "the `folder` for figures and index.html")
	flags.StringSliceVar(&f.formats, "format", []string{"pdf", "svg", "png"}, "any of pdf, svg, png and tex")
	flags.StringVar(&f.width, "width", "page", "page (7in), column (3.3in), or a `length` such as 12cm")
	flags.Float64Var(&f.fontSize, "font-size", 8, "in points")
	flags.BoolVar(&f.Options.Panels, "panels", false, "also write each panel as a figure of its own")
	flags.BoolVar(&f.Options.Bare, "bare", false, "leave titles and captions out of the figures")
}

// check parses the raw flags into Options. It appends the formats, so it is called once.
func (f *figureFlags) check() (err error) {
	o := &f.Options
	for _, name := range f.formats {
		format := figure.Format(strings.ToLower(strings.TrimSpace(name)))
		if err := suggest.OneOf("format", format, figure.Formats); err != nil {
			return usageError{err}
		}
		o.Formats = append(o.Formats, format)
	}

	// The ranges are tested by negation, so that NaN fails them.
	o.FontSize = vg.Points(f.fontSize)
	if !(o.FontSize >= 4 && o.FontSize <= 24) {
		return usagef("--font-size must be from 4 to 24")
	}
	namedWidths := strings.NewReplacer("page", "7in", "column", "3.3in")
	o.Width, err = vg.ParseLength(namedWidths.Replace(f.width))
	least := 14 * o.FontSize
	if err != nil || !(o.Width >= least && o.Width <= 30*vg.Inch) {
		return usagef("--width must be page, column, or a length in in, cm, mm or pt from %.1fin to 30in, not %q",
			least/vg.Inch, f.width)
	}
	return nil
}

// plotCommand is `vrbench plot`. It can draw a folder that a run is still filling.
func (a *app) plotCommand() *cobra.Command {
	var f figureFlags
	var profile string
	var specs []string
	var keep bool
	command := &cobra.Command{
		Use: "plot RESULTS_DIR...", Short: "Redraw figures from records alone; several folders are overlaid",
		Args: cobra.MinimumNArgs(1),
		Example: "  vrbench plot results --format pdf,tex --width column --panels --bare\n" +
			"  vrbench plot results --spec edited.yaml\n  vrbench plot laptop server",
		RunE: work(func(_ context.Context, dirs []string) error {
			if err := f.check(); err != nil {
				return err
			}
			if keep && (specs == nil || len(dirs) > 1) {
				return usagef("--store needs --spec, and one results folder")
			}
			folders, err := a.readFolders(dirs)
			if err != nil {
				return err
			}
			// A folder may hold an experiment under several profiles, and a figure shows one.
			for k, folder := range folders {
				folders[k].Experiments = metric.Latest(folder.Experiments, profile)
				if len(folders[k].Experiments) == 0 {
					return fmt.Errorf("%s has no results of profile %q", dirs[k], profile)
				}
			}
			defer a.progress.Begin("drawing the figures").End()
			if specs == nil {
				return f.Draw(folders, func(*metric.Experiment) bool { return true }, a.notef)
			}
			edited, err := f.Redraw(folders, specs, a.stdout, a.notef)
			if err != nil || !keep {
				return err
			}
			return report.Store(dirs[0], edited, a.notef)
		}),
	}
	f.add(command.Flags())
	command.Flags().StringVar(&profile, "profile", "", "draw this profile (default: each experiment's latest run)")
	command.Flags().StringArrayVar(&specs, "spec", nil,
		"draw and judge the runs by this edited `file`, in place of the spec that is stored with them")
	command.Flags().BoolVar(&keep, "store", false, "store the edited specs with the results, for all later commands")
	return command
}

// nameFolders names each folder by the shortest ending of its path that tells all apart.
// Paths that no short ending tells apart, such as one given twice, are numbered.
func nameFolders(folders []report.Folder, dirs []string) {
	const maxParts = 8
	for parts := 1; ; parts++ {
		distinct := map[string]bool{}
		for k, dir := range dirs {
			path := strings.Split(filepath.ToSlash(filepath.Clean(dir)), "/")
			name := strings.Join(path[max(0, len(path)-parts):], "/")
			if parts > maxParts {
				name = fmt.Sprintf("%s (%d)", path[len(path)-1], k+1)
			}
			folders[k].Name = name
			distinct[name] = true
		}
		if len(distinct) == len(dirs) {
			return
		}
	}
}

// readFolders reads the experiments of each results folder, and gives the folders distinct names.
func (a *app) readFolders(dirs []string) ([]report.Folder, error) {
	defer a.progress.Begin("reading the results").End()
	folders := make([]report.Folder, len(dirs))
	for k, dir := range dirs {
		experiments, err := report.Open(dir, a.notef)
		if err != nil {
			return nil, err
		}
		folders[k].Experiments = experiments
	}
	nameFolders(folders, dirs)
	return folders, nil
}
