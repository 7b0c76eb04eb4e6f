package store

import "encoding/json"

// UnmarshalJSON implements json.Unmarshaler. Format 1 had a key for each of its four axes, left out if it was 0.
func (c *CellUsed) UnmarshalJSON(text []byte) error {
	type plain CellUsed // Without this method.
	stored := struct {
		*plain
		Step          float64 `json:"step"`
		Spread        float64 `json:"spread"`
		ComputeFactor float64 `json:"compute_factor"`
		StepCost      float64 `json:"step_cost"`
	}{plain: (*plain)(c)}
	err := json.Unmarshal(text, &stored)
	for key, value := range map[string]float64{
		"step": stored.Step, "spread": stored.Spread, "compute_factor": stored.ComputeFactor, "step_cost": stored.StepCost,
	} {
		if value != 0 {
			c.At = c.At.With(key, value)
		}
	}
	return err
}
