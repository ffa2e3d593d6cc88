package dissect

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/record"
	"starhash/internal/capture/capfile"
)

// Handover is what the end of a recording leaves to the next: copies of the frames of the flows that may still
// change, and all that was known, such as subscribers' numbers and links' sequence numbers. It can be stored.
// It names every subscriber that was seen, so keep it as safe as the recordings. Nil hands over nothing.
type Handover []byte

// Origin is the last recording in which something of a Handover was seen.
type Origin struct {
	Name string
	// Ended is kept to the second.
	Ended time.Time
}

func ofStore(test func(Origin) bool) func(memory.Origin) bool {
	return func(o memory.Origin) bool { return test(Origin{o.Name, time.Unix(o.Ended, 0)}) }
}

// Origins lists the recordings that what is known goes back to.
func (h Handover) Origins() (origins []Origin) {
	_, known := h.open()
	for _, o := range known.facts.Origins {
		origins = append(origins, Origin{o.Name, time.Unix(o.Ended, 0)})
	}
	return origins
}

// Forget gives the handover without what was last seen in some recordings. It keeps the copies.
func (h Handover) Forget(isGone func(Origin) bool) Handover {
	head, known := h.open()
	if !slices.ContainsFunc(known.facts.Origins, ofStore(isGone)) {
		return h
	}
	known.facts.Forget(ofStore(isGone))
	return known.after(slices.Clip(head))
}

// knowledge is the body of a knowledgePart, which ends a Handover as a trailer.
type knowledge struct {
	end   decode.Standing
	facts *memory.Store
}

func (k *knowledge) code(c *record.Coder) {
	k.end.Code(c)
	k.facts.Code(c)
}

// open divides a handover. One that an earlier release made is only a pcapng of copies.
func (h Handover) open() (head []byte, known knowledge) {
	head, trailer := capfile.CutTrailer(h)
	known.facts = new(memory.Store)
	var last part
	last.code(new(record.Reader(trailer)))
	if last.version == carriedVersion && last.kind == knowledgePart {
		known.code(record.ReaderOf(last.body))
	}
	return head, known
}

// WithoutFlows gives only what was known. It is for when the recording that followed cannot be read.
func (h Handover) WithoutFlows() Handover {
	_, known := h.open()
	if known.facts.IsEmpty() {
		return nil
	}
	return newHandover(start{end: known.end}, nil, known)
}

// newHandover takes the copies as a pcapng, or nil.
func newHandover(s start, copies []byte, known knowledge) Handover {
	var c record.Coder
	s.code(&c)
	return known.after(carrying(copies, appendPart(nil, startPart, c.Data)))
}

// after completes a handover.
func (k *knowledge) after(head []byte) Handover {
	var c record.Coder
	k.code(&c)
	return capfile.AppendTrailer(head, appendPart(nil, knowledgePart, c.Data))
}

// carrying gives a pcapng that has some parts before all else.
func carrying(file, parts []byte) []byte {
	header, rest := capfile.CutSection(file)
	return append(capfile.AppendCarried(header, parts), rest...)
}

// Originals is for a recording that goes on from a Handover. For each of its first transactions,
// which it has taken over, it gives the Position in the recording before.
func (c *Capture) Originals() []int {
	c.lock.RLock()
	defer c.lock.RUnlock()
	positions := make([]int, len(c.TakenOver))
	for i, position := range c.TakenOver {
		positions[i] = int(position)
	}
	return positions
}

var errNotIndexing = errors.New("the capture is not being indexed as a stream")

// HandOver describes a recording as far as it has been read. Call it while Index waits for more.
// earlier is what the recording was continued from. One that was made from this very recording does as well.
// What the recording has shown gets the origin as.
func (c *Capture) HandOver(ctx context.Context, earlier Handover, as Origin) (Handover, error) {
	_, known := earlier.open()
	s, frames, units, err := c.handOver(&known, memory.Origin{Name: as.Name, Ended: as.Ended.Unix()})
	if err != nil {
		return nil, err
	}
	var copies bytes.Buffer
	out, _ := capfile.NewWriter(&copies) // a buffer takes all
	r := c.newReader(nil)
	for i, number := range frames {
		r.StreamStart = decode.StreamStart{}
		if err := errors.Join(ctx.Err(), r.decode(number)); err != nil {
			return nil, err
		}
		if r.StreamStart.InStream {
			slices.Sort(units[number])
			s.segments = append(s.segments, decode.Segment{Copy: uint32(i + 1), StreamStart: r.StreamStart, Units: slices.Compact(units[number])})
		}
		r.packet.Excerpt = true
		_ = out.Write(&r.packet)
	}
	return newHandover(s, copies.Bytes(), known), nil
}

// handOver brings what is known up to date. It gives the frames to copy, in the order in which they were decoded, and the units wanted of each.
func (c *Capture) handOver(known *knowledge, as memory.Origin) (s start, frames []uint32, units map[uint32][]uint16, err error) {
	c.lock.Lock()
	defer c.lock.Unlock()
	p := c.pass
	if p == nil {
		return s, nil, nil, errNotIndexing
	}
	units = map[uint32][]uint16{}
	unsettled := c.unfinished(func(ref model.Ref) { units[ref.Frame] = append(units[ref.Frame], ref.Unit) })
	frames = slices.SortedFunc(maps.Keys(units), c.compareOrder)
	copyOf := make(map[uint32]uint32, len(frames))
	for i, frame := range frames {
		copyOf[frame] = uint32(i + 1)
	}
	known.end = p.State.Standing()
	known.facts = known.facts.After(as, known.end.Now, p.decodersLearner(), p.correlator.Learner())
	manifest := p.correlator.Manifest(unsettled, func(frame uint32) uint32 { return copyOf[frame] })
	s = start{end: known.end, copies: uint32(len(frames)), manifest: manifest}
	for _, t := range unsettled {
		s.originals = append(s.originals, t.Position)
	}
	return s, frames, units, nil
}

// unfinished visits the PDUs that the next recording must begin with, and gives their transactions.
// The caller holds the lock, and c.pass is set.
func (c *Capture) unfinished(add func(model.Ref)) []*correlate.Transaction {
	// What only might go on is bounded, so that a recording is mostly its own frames.
	const leastBudget, shareOfFrames = 1024, 4
	budget := max(leastBudget, c.index.FrameCount/shareOfFrames)
	p, seen := c.pass, map[*model.Dependencies]bool{}
	unsettled := p.correlator.Unsettled(budget)
	p.correlator.Needs(unsettled, seen, add)
	p.State.Held(add)
	budget += len(seen)
	for conn := range p.State.InUse {
		if len(seen) > budget {
			break
		}
		conn.Dependencies.WalkOwn(seen, add)
	}
	return unsettled
}
