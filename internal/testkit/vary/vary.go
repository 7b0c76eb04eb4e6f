// Package vary tests keys and caches by changing each field of their input in turn. It finds the fields by
// reflection, so a new one is tested without being listed.
package vary

import (
	"encoding"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// Values has changed values by a field's path, such as "Source.Name", where an arbitrary one would not do.
type Values map[string]any

// A Change is a copy of a value that differs in one field.
type Change[T any] struct {
	Path  string
	Value T
}

// Fields returns a change for each exported field of base, at any depth. Functions are left alone.
func Fields[T any](base T, given Values) []Change[T] {
	var all []Change[T]
	for _, c := range given.changes(reflect.ValueOf(base), "") {
		value, _ := reflect.TypeAssert[T](c.Value)
		all = append(all, Change[T]{c.Path, value})
	}
	return all
}

// CheckKey checks that each field gives a key of its own, except those at or below the ignored paths,
// which must leave the key as it is.
func CheckKey[T any, K comparable](t *testing.T, base T, key func(T) K, ignored ...string) {
	t.Helper()
	baseKey := key(base)
	owners := map[K]string{baseKey: "nothing"}
	for _, c := range Fields(base, nil) {
		k := key(c.Value)
		switch owner, taken := owners[k]; {
		case below(c.Path, ignored):
			if k != baseKey {
				t.Errorf("%s changes the key", c.Path)
			}
		case taken:
			t.Errorf("changing %s gives the same key as changing %s", c.Path, owner)
		default:
			owners[k] = c.Path
		}
	}
}

// CheckCache checks that a cache which has seen a base answers each change of it as an empty cache does.
// Each call of empty must return the cached function with a new cache.
//
// That proves nothing of a change without effect, so each field must alter the answer for at least one base,
// unless it is at or below an inert path.
func CheckCache[T any, R comparable](t *testing.T, bases []T, given Values, empty func() func(T) R, inert ...string) {
	t.Helper()
	matters := map[string]bool{}
	for _, base := range bases {
		for _, c := range Fields(base, given) {
			used := empty()
			before := used(base)
			got, want := used(c.Value), empty()(c.Value)
			if got != want {
				t.Errorf("%+v with another %s: got %+v, and from an empty cache %+v", base, c.Path, got, want)
			}
			matters[c.Path] = matters[c.Path] || want != before
		}
	}
	for path, ok := range matters {
		if !ok && !below(path, inert) {
			t.Errorf("%s changes no answer, so it is untested: give it a value or a base with which it does", path)
		}
	}
}

func below(path string, roots []string) bool {
	return slices.ContainsFunc(roots, func(root string) bool { return strings.HasPrefix(path+".", root+".") })
}

// changes returns copies of v, which is at path. They share with v whatever they do not change.
func (given Values) changes(v reflect.Value, path string) (all []Change[reflect.Value]) {
	add := func(path string, change func(clone reflect.Value)) {
		clone := reflect.New(v.Type()).Elem()
		clone.Set(v)
		change(clone)
		all = append(all, Change[reflect.Value]{path, clone})
	}
	if value, ok := given[path]; ok {
		add(path, func(c reflect.Value) { c.Set(reflect.ValueOf(value)) })
		return all
	}
	switch v.Kind() {
	case reflect.Func:
	case reflect.Struct:
		for field := range v.Type().Fields() {
			if !field.IsExported() {
				continue
			}
			below := strings.TrimPrefix(path+"."+field.Name, ".")
			for _, inner := range given.changes(v.FieldByIndex(field.Index), below) {
				add(inner.Path, func(c reflect.Value) { c.FieldByIndex(field.Index).Set(inner.Value) })
			}
		}
		if all == nil {
			add(path, changeOpaque)
		}
	case reflect.Pointer:
		for _, inner := range given.changes(pointee(v), path) {
			add(inner.Path, func(c reflect.Value) { c.Set(inner.Value.Addr()) })
		}
		if v.IsNil() { // A field that is lost gives the same as this.
			add(path+".*", func(c reflect.Value) { c.Set(reflect.New(v.Type().Elem())) })
		}
	case reflect.Slice:
		for _, inner := range given.changes(reflect.Zero(v.Type().Elem()), path) {
			add(inner.Path, func(c reflect.Value) { c.Set(reflect.Append(c.Slice3(0, c.Len(), c.Len()), inner.Value)) })
		}
	case reflect.Map:
		key := given.changes(reflect.Zero(v.Type().Key()), path)[0].Value
		for _, inner := range given.changes(reflect.Zero(v.Type().Elem()), path) {
			add(inner.Path, func(c reflect.Value) {
				c.Set(reflect.MakeMap(v.Type()))
				c.SetMapIndex(key, inner.Value)
			})
		}
	default:
		add(path, changeScalar)
	}
	return all
}

// pointee returns what p points to, or a zero value if that is nothing.
func pointee(p reflect.Value) reflect.Value {
	if p.IsNil() {
		return reflect.Zero(p.Type().Elem())
	}
	return p.Elem()
}

func changeScalar(v reflect.Value) {
	switch {
	case v.CanInt():
		v.SetInt(v.Int() + 1)
	case v.CanUint():
		v.SetUint(v.Uint() + 1)
	case v.CanFloat():
		v.SetFloat(v.Float() + 2)
	case v.Kind() == reflect.Bool:
		v.SetBool(!v.Bool())
	case v.Kind() == reflect.String:
		v.SetString(v.String() + "x")
	default:
		panic("vary: cannot change a " + v.Type().String())
	}
}

// changeOpaque changes a struct without exported fields, if it reads a number or a time from text.
func changeOpaque(v reflect.Value) {
	u, ok := reflect.TypeAssert[encoding.TextUnmarshaler](v.Addr())
	if !ok || u.UnmarshalText([]byte("3")) != nil && u.UnmarshalText([]byte("2003-03-03T03:03:03Z")) != nil {
		panic("vary: cannot change a " + v.Type().String())
	}
}
