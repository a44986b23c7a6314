package buplab

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/buplab/buplab/framework"
)

func TestOptionsHaveOneNameInGoAndInText(t *testing.T) {
	var components []any
	for _, entry := range methods() {
		components = append(components, entry.new(framework.Parts{}))
	}
	components = slices.Concat(components, instances(priors()), instances(repairs()), instances(subproblems()))
	for _, component := range components {
		for _, field := range reflect.VisibleFields(reflect.TypeOf(component).Elem()) {
			key := field.Tag.Get("option")
			if key != "" && !strings.EqualFold(field.Name, strings.ReplaceAll(key, "_", "")) {
				t.Errorf("%T: the field %s has the key %s", component, field.Name, key)
			}
			if key != "" && field.Tag.Get("help") == "" {
				t.Errorf("%T: the option %s has no help", component, key)
			}
		}
	}
}

func instances[T any](entries []partEntry[T]) (all []any) {
	for _, entry := range entries {
		all = append(all, entry.new())
	}
	return all
}
