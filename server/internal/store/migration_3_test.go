package store

import (
	"bytes"
	"io"
	"testing"
)

func TestAMigrationReadsACaptureThatThisServerHasNotFetched(t *testing.T) {
	onBoth(t, func(t *testing.T, s, other *Store) {
		file := must(other.openUncached(Capture{ID: add(s, "c", sampleData()).ID}))
		defer file.Close()
		if !bytes.Equal(must(io.ReadAll(file)), sampleData()) {
			t.Error("the file differs")
		}
	})
}
