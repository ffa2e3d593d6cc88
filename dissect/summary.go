package dissect

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"starhash/dissect/internal/model"
)

// Summary describes a capture, as far as it was read.
type Summary struct {
	// Format is "pcap", "pcapng" or "snoop".
	Format string `json:"format"`
	// Bytes is the offset at which the last packet ends, after decompression.
	Bytes        int64 `json:"bytes"`
	Frames       int   `json:"frames"`
	Transactions int   `json:"transactions"`
	// Start and End are the earliest and the latest frame's time.
	Start time.Time `json:"start,omitzero"`
	End   time.Time `json:"end,omitzero"`
	// Protocols counts the layers seen, the most frequent first.
	Protocols []Count `json:"protocols"`
	// Losses counts what could not be decoded or reassembled, by cause.
	Losses []Count `json:"losses"`
	// DecoderFaults counts the frames on which a decoder failed. That is a fault of this program, not of the capture.
	DecoderFaults int `json:"decoderFaults,omitempty"`
	// Warnings tells of damage to the file, such as a cut-off last packet.
	Warnings []string `json:"warnings"`
}

// Count says how often something occurred.
type Count struct {
	Name  string `json:"name"`
	Count int    `json:"count"`
}

func (p *firstPass) summary() Summary {
	s := p.decodersSummary()
	if p.correlator != nil {
		losses := p.losses()
		losses[model.LostState] += p.correlator.Clock().Forgotten
		losses[model.LostOpen] += p.correlator.GivenUp()
		s.Transactions, s.Losses = p.correlator.Count(), ranked(losses)
	}
	return s
}

// decodersSummary leaves out what the correlator knows, which may be at work on another goroutine.
func (p *firstPass) decodersSummary() Summary {
	s := Summary{Format: p.reader.Format, Bytes: p.bytes, Frames: int(p.complete), DecoderFaults: p.panics.count(), Warnings: append([]string{}, p.warnings...)}
	if p.frames > 0 {
		s.Start, s.End = utc(p.earliest), utc(p.latest)
	}
	s.Protocols, s.Losses = ranked(p.Layers()), ranked(p.losses())
	return s
}

func (p *firstPass) losses() map[model.Loss]int {
	losses := maps.Clone(p.State.Losses)
	losses[model.LostState] += p.State.Common.Forgotten
	return losses
}

func ranked[Name ~string](counts map[Name]int) []Count {
	list := make([]Count, 0, len(counts))
	for name, count := range counts {
		if count > 0 {
			list = append(list, Count{string(name), count})
		}
	}
	slices.SortFunc(list, func(a, b Count) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Name, b.Name)) })
	return list
}
