package dissect

import (
	"sync"

	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/derive"
)

var streamDerivation = &derivation{defs: derive.StreamFields, needs: derive.StreamNeeds, ofIndex: deriveStreams}

// streamIndex numbers a capture's connections. It is filled only when a query asks, and only as far as needed.
type streamIndex struct {
	lock    sync.Mutex
	streams derive.Streams
	reader  *reader
	// learnt is the last frame that streams knows.
	learnt uint32
}

func deriveStreams(r *reader) {
	index := &r.capture.streams
	index.lock.Lock()
	defer index.lock.Unlock()
	if index.reader == nil {
		wanted := field.NewSet()
		for _, def := range derive.StreamNeeds() {
			wanted[def.ID] = true
		}
		index.reader = r.capture.newReader(wanted)
	}
	for ; index.learnt < r.Frame; index.learnt++ {
		if index.reader.decode(index.learnt+1) != nil {
			return
		}
		index.streams.Learn(index.learnt+1, index.reader.Items)
	}
	index.streams.Describe(r.Frame, r.Items, r.emit)
}
