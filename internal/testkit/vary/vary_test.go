package vary

import (
	"encoding/json"
	"slices"
	"testing"
)

func TestFieldsChangesOneAtATime(t *testing.T) {
	type inner struct {
		On bool `json:",omitempty"`
	}
	type outer struct {
		N     int               `json:",omitempty"`
		Name  string            `json:",omitempty"`
		Inner *inner            `json:",omitempty"`
		List  []float64         `json:",omitempty"`
		Map   map[string]string `json:",omitempty"`
	}
	var got []string
	for _, c := range Fields(outer{N: 4}, Values{"Name": "given"}) {
		text, err := json.Marshal(c.Value)
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, c.Path+string(text))
	}
	want := []string{
		`N{"N":5}`, `Name{"N":4,"Name":"given"}`, `Inner.On{"N":4,"Inner":{"On":true}}`, `Inner.*{"N":4,"Inner":{}}`,
		`List{"N":4,"List":[2]}`, `Map{"N":4,"Map":{"x":"x"}}`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
