package main

import "testing"

func TestLongDurations(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{"90d": "90d", "1.5d": "36h0m0s", "48h": "2d", "2s": "2s", "0": "", "-1d": "", "d": "", "NaNd": "", "1e9d": "", "soon": ""} {
		var d longDuration
		if err := d.Set(text); (err == nil) != (want != "") || err == nil && d.String() != want {
			t.Errorf("%s: %s, %v", text, &d, err)
		}
	}
}
