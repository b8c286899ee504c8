package scenarios

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// alternative is one of the forms that an interface I may take in a file.
type alternative[I any] struct {
	name   string
	fields func(*form, *I)
	// holds reports whether a value is to be written in this form. It is nil for a form that is only read.
	holds func(I) bool
}

// as makes the alternative for a type T that implements I.
func as[I, T any](name string, fields func(*form, *T)) alternative[I] {
	return alternative[I]{
		name: name,
		fields: func(f *form, into *I) {
			x, _ := reflect.TypeAssert[T](reflect.ValueOf(into).Elem())
			fields(f, &x)
			reflect.ValueOf(into).Elem().Set(reflect.ValueOf(x))
		},
		holds: func(x I) bool { return reflect.TypeOf(x) == reflect.TypeFor[T]() },
	}
}

func namesOf[I any](alternatives []alternative[I]) (names []string) {
	for _, a := range alternatives {
		if !slices.Contains(names, a.name) {
			names = append(names, a.name)
		}
	}
	return names
}

// oneOf is a mapping in which the presence of a key, such as normal or poisson, picks the form.
// The alternatives are asked for late, so that other files can add to them.
func oneOf[I any](what string, alternatives func() []alternative[I]) codec[I] {
	return codec[I]{
		read: func(r *reader, v *value, into *I) {
			if !r.expect(v, mapping, "a "+what) {
				return
			}
			all := alternatives()
			var found []string
			for _, name := range namesOf(all) {
				if v.find(name) >= 0 {
					found = append(found, name)
				}
			}
			switch {
			case len(found) > 1:
				r.fail(v, "gives more than one "+what+": "+strings.Join(found, " and "), "keep one")
			case len(found) == 0 && len(v.names) > 0:
				r.fail(v.items[0], fmt.Sprintf("unknown %s %q", what, brief(v.names[0])), suggest(v.names[0], namesOf(all)))
			case len(found) == 0:
				r.fail(v, "names no "+what, suggest("", namesOf(all)))
			default:
				record(all[slices.IndexFunc(all, func(a alternative[I]) bool { return a.name == found[0] })].fields).read(r, v, into)
			}
		},
		write: func(x I) *value {
			if a, ok := holder(alternatives(), x); ok {
				return record(a.fields).write(x)
			}
			return nil
		},
		schema: func(defs *definitions) *value {
			var schemas []*value
			for _, a := range alternatives() {
				schemas = append(schemas, record(a.fields).schema(defs))
			}
			return anyOf(schemas...)
		},
	}
}

// holder finds the form in which to write x. It is not ok for nil.
func holder[I any](alternatives []alternative[I], x I) (a alternative[I], ok bool) {
	if reflect.TypeOf(x) == nil {
		return a, false
	}
	for _, a := range alternatives {
		if a.holds != nil && a.holds(x) {
			return a, true
		}
	}
	panic(fmt.Sprintf("scenarios: the file format has no form for %T", x))
}

// choose returns the index of the word that v is, or -1 after a fault.
func (r *reader) choose(v *value, words []string) int {
	i := slices.IndexFunc(words, v.says)
	if i < 0 && r.expect(v, scalar, "one of "+strings.Join(words, ", ")) {
		r.fail(v, fmt.Sprintf("%q is not a choice here", brief(v.text)), suggest(v.text, words))
	}
	return i
}

// choice is an enumeration, whose words are given in the order of its values. The first is left out when written.
func choice[T ~uint8](words ...string) codec[T] {
	return codec[T]{
		read: func(r *reader, v *value, into *T) { *into = T(max(0, r.choose(v, words))) },
		write: func(x T) *value {
			if x == 0 {
				return nil
			}
			return textValue(words[x])
		},
		schema: func(*definitions) *value { return enumSchema(words...) },
	}
}
