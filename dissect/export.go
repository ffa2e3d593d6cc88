package dissect

import (
	"bufio"
	"context"
	"errors"
	"io"
	"math/bits"
	"slices"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/model"
	"starhash/internal/capture/capfile"
)

// Selection says what Export writes.
type Selection struct {
	// Frames holds frame numbers, and Transactions each one's Position.
	Frames, Transactions []int
	// Unfinished adds what a capture that carries on from this one must begin
	// with: the open transactions, and connections in use. HandOver also gives what was known.
	// It means something only while Index runs.
	Unfinished bool
}

// frameSet is a set of frame numbers.
type frameSet []uint64

func (s frameSet) add(frame uint32) { s[frame/64] |= 1 << (frame % 64) }

func (s frameSet) has(frame uint32) bool {
	return int(frame/64) < len(s) && s[frame/64]>>(frame%64)&1 != 0
}

// members lists them in order.
func (s frameSet) members() (frames []uint32) {
	for i, word := range s {
		for ; word != 0; word &= word - 1 {
			frames = append(frames, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return frames
}

// Export writes a pcapng of the selection and of every frame that is needed to
// decode it again: segments, connection set-up and identities. Bytes and times
// are the original ones, so a frame may also hold other subscribers' messages.
// A verdict that the file may not prove is said in a packet comment, and the flow then never reads back as "ok".
func (c *Capture) Export(ctx context.Context, w io.Writer, selection Selection) error {
	wanted, lossy, err := c.gather(selection)
	if err != nil {
		return err
	}
	r := c.newReader(nil)
	for todo := append([]int{}, selection.Frames...); len(todo) > 0; {
		number := uint32(todo[0])
		if err := errors.Join(ctx.Err(), r.decode(number)); err != nil {
			return err
		}
		todo = todo[1:]
		for _, joined := range r.Joins {
			for _, piece := range joined.Pieces {
				if !wanted.has(piece.Frame) {
					wanted.add(piece.Frame)
					todo = append(todo, int(piece.Frame))
				}
			}
		}
	}
	buffered := bufio.NewWriterSize(w, 64<<10)
	out, err := capfile.NewWriter(buffered)
	if err != nil {
		return err
	}
	frames, comments := wanted.members(), c.exportComments(selection, wanted)
	identities := c.ownIdentities(selection.Transactions)
	c.lock.RLock()
	slices.SortFunc(frames, c.compareOrder)
	c.lock.RUnlock()
	for _, number := range frames {
		if _, _, err := r.fetch(number); err != nil || ctx.Err() != nil {
			return errors.Join(err, ctx.Err())
		}
		r.packet.Excerpt = !lossy
		_, _ = buffered.Write(identities[number]) // an error stays until the next write
		if err := out.Write(&r.packet, comments[number]...); err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// dependencies gives those of a transaction, as far as they can be read now. The caller holds the lock.
func (c *Capture) dependencies(t *correlate.Transaction) *model.Dependencies {
	if c.pass == nil {
		return t.Dependencies
	}
	return t.CurrentDependencies()
}

// gather lists the frames that the index knows to be needed, and tells whether the capture lost any among them.
func (c *Capture) gather(selection Selection) (wanted frameSet, lossy bool, err error) {
	c.lock.RLock()
	defer c.lock.RUnlock()
	wanted = make(frameSet, c.index.FrameCount/64+1)
	walker := c.index.NewWalker()
	add := func(ref model.Ref) { wanted.add(ref.Frame) }
	whole := func(t *correlate.Transaction) {
		for _, sighting := range t.Sightings {
			wanted.add(sighting.Frame)
		}
		walker.Walk(c.dependencies(t), add)
		walker.Walk(t.NumberDependencies, add)
		lossy = lossy || t.Lossy
	}
	for _, position := range selection.Transactions {
		t := c.at(position)
		if t == nil {
			return nil, false, ErrNotFound
		}
		whole(t)
	}
	var cache ownerCache
	for _, number := range selection.Frames {
		if number < 1 || number > c.index.FrameCount {
			return nil, false, ErrNotFound
		}
		wanted.add(uint32(number))
		for _, t := range cache.owners(c, nil, uint32(number)) {
			walker.Walk(c.dependencies(t), add)
			for _, opening := range t.Sightings {
				if wanted.add(opening.Frame); opening.Role == correlate.Whole {
					break
				}
			}
			lossy = true // the transaction's other messages may be left out
		}
	}
	if selection.Unfinished && c.pass != nil {
		for _, t := range c.unfinished(add) {
			whole(t)
		}
	}
	return wanted, lossy, nil
}
