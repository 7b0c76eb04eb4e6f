package spec

import (
	"cmp"
	"errors"
	"reflect"
	"slices"
)

// Earlier releases could time virtual threads by a model of a machine. This file opens the specs that were stored
// with such results, and tells the author of any other spec what to use.

var errModelled = errors.New("threads are no longer modelled; a sweep with `mode: simulated` counts the passes " +
	"of any number of threads (`y: work-speedup`), and one with `mode: measured` times those that the machine has")

var (
	// modelKeys are the model's keys, by the struct that had them.
	modelKeys = map[reflect.Type][]string{
		reflect.TypeFor[Spec]():  {"machine_models", "published"},
		reflect.TypeFor[Sweep](): {"machine_model", "like"},
	}
	// modelChecks are the metrics, and the x, that set the model against real threads.
	modelChecks = []Metric{"published-speedup", "model-ratio", "measured_speedup"}
)

// threadModel has a stored sweep's keys machine_model and like.
type threadModel struct{ machine, like string }

// ModelledMachine names the machine of a sweep of modelled threads. It is "" for any other.
func (s *Sweep) ModelledMachine() string {
	if s.Mode != Modelled {
		return ""
	}
	return cmp.Or(s.model.machine, "host")
}

// modelKey reads one of the modelKeys. Those of the top level say nothing that the records lack.
func (d *decoder) modelKey(e entry, holder reflect.Value, path string) error {
	w, ofSweep := reflect.TypeAssert[*Sweep](holder.Addr())
	switch {
	case !d.spec.stored:
		return d.spec.at(path, errModelled)
	case !ofSweep:
		return nil
	case e.key == "like":
		return d.decode(e.value, reflect.ValueOf(&w.model.like), path)
	default:
		return d.decode(e.value, reflect.ValueOf(&w.model.machine), path)
	}
}

// refuseModel refuses a mode, a metric or an x that needs the model, unless the spec is a stored one.
func (s *Spec) refuseModel(word reflect.Value) error {
	var needed bool
	switch word := word.Interface().(type) {
	case Mode:
		needed = word == Modelled
	case Metric:
		needed = isModelCheck(word)
	case XAxis:
		needed = isModelCheck(Metric(word))
	}
	if needed && !s.stored {
		return errModelled
	}
	return nil
}

func isModelCheck(m Metric) bool { return slices.Contains(modelChecks, m) }

// inheritLike gives a sweep the grid of the one that it is like, if there is one.
func (s *Spec) inheritLike(w *Sweep) {
	like := s.SweepNamed(w.model.like)
	if like == nil {
		return
	}
	orAll(&w.Data, like.Data)
	orAll(&w.Variants, like.Variants)
	orAll(&w.Threads, like.Threads)
	w.lists = merged(like.lists, w.lists)
	w.Stop = w.Stop.or(like.ownStop)
}

// dropModelChecks takes out the curves, panels, columns and claims that judged the model. No cell goes with them.
func (s *Spec) dropModelChecks() {
	dropped := false
	isCheck := func(m Metric) bool {
		dropped = dropped || isModelCheck(m)
		return isModelCheck(m)
	}
	hasCheck := func(all []Quantity) bool {
		return slices.ContainsFunc(all, func(q Quantity) bool { return isCheck(q.Metric) })
	}
	for k, p := range s.Panels {
		if isCheck(Metric(p.X)) { // Its values can stand against the threads.
			p.X, p.XLabel, p.XRange, p.MaxX = OverThreads, "", nil, 0
		}
		p.Y = slices.DeleteFunc(p.Y, isCheck)
		s.Panels[k] = p
	}
	s.Panels = slices.DeleteFunc(s.Panels, func(p Panel) bool {
		return p.Y != nil && len(p.Y) == 0 || hasCheck(p.divisors())
	})
	s.Claims = slices.DeleteFunc(s.Claims, func(c Claim) bool { return hasCheck(c.quantities()) })
	if t := s.Table; t != nil && t.Columns != nil {
		t.Columns = slices.DeleteFunc(t.Columns, isCheck)
		orAll(&t.Columns, []Metric{Seconds})
	}
	if len(s.Panels) == 0 {
		s.Panels = nil
	}
	if dropped {
		s.Notes = "Modelled threads are no longer set against real ones, as they were when this ran. " + s.Notes
	}
}
