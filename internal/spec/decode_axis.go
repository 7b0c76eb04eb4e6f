package spec

import (
	"errors"
	"reflect"
	"strconv"

	"github.com/goccy/go-yaml/ast"
)

// axesOf returns the axes by their keys in a sweep or a quantity. Other structs have none.
func axesOf(holder reflect.Type) map[string]*Axis {
	byKey := map[string]*Axis{}
	for _, a := range Axes {
		switch holder {
		case reflect.TypeFor[Sweep]():
			byKey[a.listKey] = a
		case reflect.TypeFor[Quantity]():
			byKey[a.Key] = a
		}
	}
	return byKey
}

// parameterAxis is axis for the parameter that an entry names.
func (d *decoder) parameterAxis(e entry, holder reflect.Value, path string) error {
	if !parameterName.MatchString(e.key) {
		return d.spec.at(path, errors.New(badParameterName))
	}
	return d.axis(e.value, ParameterAxis(e.key), holder, path)
}

// axis reads a sweep's list for an axis, or a quantity's pick on it.
func (d *decoder) axis(node ast.Node, a *Axis, holder reflect.Value, path string) (err error) {
	parse := a.parse
	if parse == nil {
		parse = parseNumber
	}
	if w, ofSweep := reflect.TypeAssert[*Sweep](holder.Addr()); ofSweep {
		var levels []Level
		if err := d.decode(node, reflect.ValueOf(&levels).Elem(), path); err != nil {
			return err
		}
		for k, text := range levels {
			if levels[k], err = parse(string(text)); err != nil {
				return d.spec.at(join(path, strconv.Itoa(k)), err)
			}
		}
		w.lists = merged(w.lists, map[string][]Level{a.Key: levels})
		return nil
	}
	var pick Level
	if err := d.decode(node, reflect.ValueOf(&pick).Elem(), path); err != nil {
		return err
	}
	if !pick.isEnd() {
		pick, err = parse(string(pick))
	}
	q, _ := reflect.TypeAssert[*Quantity](holder.Addr())
	*q = q.At(a, pick)
	return d.spec.at(path, err)
}
