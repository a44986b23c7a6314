package spec

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/buplab/buplab"
	"github.com/buplab/buplab/internal/nullable"
)

// FromJSON reads a run whose points are evaluated by a client of "buplab serve".
// A key whose value is null counts as not given.
func FromJSON(data []byte) (*Run, error) {
	var object map[string]any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if decoder.Decode(&object) != nil || object == nil {
		return nil, errors.New(`"run" must be an object, such as {"x0": [1, 2]}`)
	}
	r := New()
	for _, name := range slices.Sorted(maps.Keys(object)) {
		key, err := r.lookUp(name)
		if err != nil {
			return nil, err
		}
		if key.noServe {
			return nil, fmt.Errorf("%s is only for buplab minimize, which runs a program", name)
		}
		if err := r.setJSON(key, object[name]); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	return r, nil
}

func (r *Run) setJSON(key *Key, value any) error {
	list, isList := value.([]any)
	object, isObject := value.(map[string]any)
	_, takesPairs := key.Value.(*pairs)
	var items []string
	switch {
	case value == nil || isList && len(list) == 0:
		return nil
	case key.Name == "linear":
		return r.addJSONLinear(key, value)
	case isObject && takesPairs:
		for _, name := range slices.Sorted(maps.Keys(object)) {
			item, err := jsonText(object[name])
			if err != nil {
				return err
			}
			items = append(items, name+"="+item)
		}
	case isList:
		for _, value := range list {
			if value == nil {
				value = map[string]any{"lower": "-inf", "upper": "inf"}[key.Name] // JSON has no infinity
			}
			item, err := jsonText(value)
			if err != nil {
				return err
			}
			items = append(items, item)
		}
	default:
		item, err := jsonText(value)
		if err != nil {
			return err
		}
		return key.Set(item)
	}
	return key.setItems(items)
}

func jsonText(value any) (string, error) {
	switch value.(type) {
	case string, json.Number, bool:
		return fmt.Sprint(value), nil
	case nil:
		return "", errors.New("an entry is null")
	}
	return "", errors.New("write a number or a string here, not a list or an object")
}

// addJSONLinear takes constraints as text, and as objects that hold their numbers.
func (r *Run) addJSONLinear(key *Key, value any) error {
	switch value := value.(type) {
	case string:
		return key.Set(value)
	case []any:
		for _, item := range value {
			if err := r.addJSONLinear(key, item); err != nil {
				return err
			}
		}
		return nil
	}
	row := struct {
		Coefficients nullable.Numbers
		Lower, Upper float64
	}{Lower: math.Inf(-1), Upper: math.Inf(1)}
	data, _ := json.Marshal(value) // it came from JSON
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if decoder.Decode(&row) != nil || len(row.Coefficients) == 0 {
		return errors.New(`write a constraint as "x1 + 2*x2 <= 4", or as {"coefficients": [1, 2], "lower": null, "upper": 4}`)
	}
	if slices.ContainsFunc(row.Coefficients, math.IsNaN) {
		return errors.New("a coefficient is null")
	}
	constraint := buplab.LinearConstraint{Coefficients: row.Coefficients, Lower: row.Lower, Upper: row.Upper}
	key.given, r.linear = true, append(r.linear, Linear{LinearConstraint: constraint})
	return nil
}
