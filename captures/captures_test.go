package captures

import (
	"bytes"
	"testing"

	"starhash/internal/synth"
)

func TestSyntheticSamplesAreCurrent(t *testing.T) {
	for _, sample := range Samples()[1:] {
		var want bytes.Buffer
		synth.Samples[sample.File](synth.NewNetwork(&want))
		if got, err := sample.Data(); err != nil || !bytes.Equal(got, want.Bytes()) {
			t.Errorf("%s is stale (%v); run go generate ./captures", sample.File, err)
		}
	}
}
