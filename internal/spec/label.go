package spec

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"

	"github.com/vrbench/vrbench/internal/support/latex"
)

// This file has what a spec says of a figure's words and of its axes' ends.

// labelKeys are those whose text may come with a TeX form.
var labelKeys = []string{"title", "label", "x_label", "y_label"}

// isLabelWithForm reports whether an entry is a label that is written as {text: …, tex: …}.
func (d *decoder) isLabelWithForm(e entry) bool {
	if !slices.Contains(labelKeys, e.key) {
		return false
	}
	node, _ := d.plain(e.value) // A fault shows when the value is decoded.
	_, isMapping := node.(ast.MapNode)
	return isMapping
}

// labelWithForm decodes the text into its field, and keeps the form in the spec.
func (d *decoder) labelWithForm(node ast.Node, into reflect.Value, path string) error {
	var label struct {
		Text string `yaml:"text"`
		TeX  string `yaml:"tex"`
	}
	if err := d.decode(node, reflect.ValueOf(&label).Elem(), path); err != nil {
		return err
	}
	text, form := strings.Join(strings.Fields(label.Text), " "), strings.Join(strings.Fields(label.TeX), " ")
	if text == "" || form == "" {
		return d.spec.at(path, errors.New("expected plain text, or {text: …, tex: …} with both"))
	}
	if err := latex.CheckForm(form); err != nil {
		return d.spec.at(path+".tex", err)
	}
	if other := d.spec.TeXForms[text]; other != "" && other != form && !d.spec.stored { // Cut texts may coincide.
		return d.spec.at(path+".tex", fmt.Errorf("%q already has the TeX form %s", text, other))
	}
	if d.spec.TeXForms == nil {
		d.spec.TeXForms = latex.Forms{}
	}
	d.spec.TeXForms[text] = form
	into.SetString(text)
	return nil
}

// Range is the two ends of an axis, or nothing.
type Range []End

// An End is where an axis stops. One that is not Fixed follows from the data.
type End struct {
	At    float64
	Fixed bool
}

// UnmarshalText implements encoding.TextUnmarshaler.
func (e *End) UnmarshalText(text []byte) error {
	if string(text) == "auto" {
		*e = End{}
		return nil
	}
	at, err := strconv.ParseFloat(string(text), 64)
	if err != nil || at != 0 && !(math.Abs(at) >= 1e-100 && math.Abs(at) <= 1e100) {
		return fmt.Errorf("expected auto, 0 or a number of a size from 1e-100 to 1e100, not %q", text)
	}
	*e = End{at, true}
	return nil
}

// Ends returns the lower end and the upper.
func (r Range) Ends() (lo, hi End) {
	if len(r) != 2 {
		return End{}, End{}
	}
	return r[0], r[1]
}

// ranges checks a panel's x_range and y_range.
func (c *checker) ranges(path string, p *Panel) {
	check := func(key string, r Range, log bool) {
		lo, hi := r.Ends()
		c.require(len(r) == 0 || len(r) == 2, path+key, "expected two ends, as in [0, 50] or [1e-8, auto]")
		c.require(!lo.Fixed || !hi.Fixed || hi.At-lo.At > math.Abs(lo.At)/100, path+key,
			"the second end must be greater than the first, by a hundredth at least")
		c.require(!hi.Fixed || hi.At > 0, path+key, "no value is below 0, so the axis must end above it")
		c.require(!log || !lo.Fixed || lo.At > 0, path+key, "this axis is logarithmic, so it must start above 0")
	}
	check(".x_range", p.XRange, p.LogarithmicX())
	check(".y_range", p.YRange, p.LogarithmicY())
	c.require(p.XRange == nil || p.MaxX == 0, path+".x_range", "give x_range or max_x, not both")
	c.require(p.X != OverVariants || p.XRange == nil && p.XLabel == "", path,
		"x lists the variants; y_range and y_label set the axis of their values")
}

// LogarithmicX reports whether the panel's x is logarithmic, by its choice or by what x shows.
func (p *Panel) LogarithmicX() bool {
	return p.LogX || p.X == OverTau || p.X.Swept() != nil && p.X.Swept().Log
}

// LogarithmicY is the same for y.
func (p *Panel) LogarithmicY() bool {
	return p.LogY || p.X.FollowsRun() && !slices.ContainsFunc(p.Y, Metric.HeldOut)
}
