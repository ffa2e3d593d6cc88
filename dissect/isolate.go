package dissect

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
)

// mostIsolated bounds the PDUs that Isolate holds in memory.
const mostIsolated = 20_000

// ErrTooLong is the error for more messages than Isolate takes.
var ErrTooLong = fmt.Errorf("the transaction has more than %d messages, which is the limit", mostIsolated)

// isolatedPDU is a PDU taken out of its frame.
type isolatedPDU struct {
	decode.PDU
	route packet.Route
	tags  decode.Tags
	// missing counts the bytes that the snap length cut off.
	missing int
	// packet holds the original frame's time, link type, interface and probe.
	packet capfile.Packet
	// gapFollows tells that the capture may have lost a message after it.
	gapFollows bool
	// comments state the verdicts that the copy may not prove.
	comments []string
	// at is the PDU's offset in the packet that wrap built.
	at int
}

// Isolate writes a pcapng that holds the transactions at the given positions,
// what identifies their connections, and nothing else. Each message gets a
// packet of its own, so others that shared a frame with it are left behind. It
// gives, for each packet written, the number of the frame that it came from.
//
// If masked, it is IsolateMasked with no options.
func (c *Capture) Isolate(ctx context.Context, w io.Writer, positions []int, masked bool) (frames []int, err error) {
	if masked {
		return c.IsolateMasked(ctx, w, positions, MaskOptions{})
	}
	pdus, frames, err := c.isolate(positions)
	if err != nil {
		return nil, err
	}
	return frames, wrap(w, pdus)
}

// isolate takes the transactions' PDUs out of their frames, and gives the number of each one's frame.
func (c *Capture) isolate(positions []int) (pdus []isolatedPDU, frames []int, err error) {
	refs, lossy, err := c.ownPDUs(positions)
	beforeGap, comments := c.beforeGaps(positions), c.isolateComments(positions)
	if err != nil {
		return nil, nil, err
	}
	r := c.newReader(nil)
	for _, ref := range refs {
		r.OnPDU = func(pdu decode.PDU) {
			if r.Unit == ref.Unit {
				pdu.Data = bytes.Clone(pdu.Data)
				original := capfile.Packet{Time: r.packet.Time, Link: r.packet.Link, Interface: r.packet.Interface, Probe: r.packet.Probe, Excerpt: !lossy}
				route := packet.Route{From: r.From.AddrPort(), To: r.To.AddrPort()}
				pdus = append(pdus, isolatedPDU{
					PDU: pdu, route: route, tags: r.Tags, missing: r.Missing, packet: original,
					gapFollows: beforeGap[ref], comments: comments[ref],
				})
				frames = append(frames, int(ref.Frame))
			}
		}
		if err := r.decode(ref.Frame); err != nil {
			return nil, nil, err
		}
	}
	return pdus, frames, nil
}

// beforeGaps names the PDUs of the transactions that the capture may have lost a message of. With
// sequence numbers that hide the loss, it would look like the network's fault.
func (c *Capture) beforeGaps(positions []int) map[model.Ref]bool {
	c.lock.RLock()
	defer c.lock.RUnlock()
	refs := map[model.Ref]bool{}
	for _, position := range positions {
		if t := c.at(position); t != nil && t.Lossy {
			for _, sighting := range t.Sightings {
				refs[model.Ref{Frame: sighting.Frame, Unit: sighting.Unit}] = sighting.Role == correlate.Whole
			}
		}
	}
	return refs
}

func (c *Capture) ownPDUs(positions []int) (refs []model.Ref, lossy bool, err error) {
	c.lock.RLock()
	defer c.lock.RUnlock()
	own, walker := map[model.Ref]bool{}, c.index.NewWalker()
	for _, position := range positions {
		t := c.at(position)
		if t == nil {
			return nil, false, ErrNotFound
		}
		if len(own)+len(t.Sightings) > mostIsolated {
			return nil, false, ErrTooLong
		}
		for _, sighting := range t.Sightings {
			own[model.Ref{Frame: sighting.Frame, Unit: sighting.Unit}] = true
		}
		// A dependency may be a message of another transaction, if that first showed a direction. It is left out.
		walker.Walk(c.dependencies(t), func(ref model.Ref) {
			holds := func(other *correlate.Transaction) bool {
				return slices.ContainsFunc(other.Sightings, func(s correlate.Sighting) bool { return s.Frame == ref.Frame && s.Unit == ref.Unit })
			}
			if len(own) < mostIsolated && !slices.ContainsFunc(c.owners(nil, ref.Frame), holds) {
				own[ref] = true
			}
		})
		lossy = lossy || t.Lossy
	}
	return slices.SortedFunc(maps.Keys(own), func(a, b model.Ref) int {
		return cmp.Or(c.compareOrder(a.Frame, b.Frame), cmp.Compare(a.Unit, b.Unit))
	}), lossy, nil
}
