package dissect

import (
	"cmp"
	"errors"
	"io"
	"strconv"
	"strings"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/index"
)

// ErrNotFound is the error for a frame or a transaction that a capture does not have.
var ErrNotFound = errors.New("not in this capture")

// Capture is an index over a capture file. It keeps each frame's place and
// each transaction; trees are decoded from the file when asked for. All methods
// may be called concurrently, also while Index runs.
type Capture struct {
	file    io.ReaderAt
	options Options
	panics  panicLog
	streams streamIndex
	screens judgedScreens
	// noteEverything is decode.Context.NoteEverything for both passes.
	noteEverything bool

	lock  sync.RWMutex
	index index.Index
	totals
	// pass is set while a stream is indexed. Its decoders run only under the lock, so their state may be read.
	pass *firstPass
	// restored tells that the index came from a file. storeErr is why it could not be written to one.
	restored bool
	storeErr error
}

// totals is what the index holds beside its records.
type totals struct {
	// Totals.Frames counts the frames from the first on that are all indexed. Others may have overtaken some.
	Totals    Summary
	FirstTime int64
	// Reordered tells that frames were not decoded in the file's order.
	Reordered bool
	// Inherits tells that the capture carries what was known before it, and TakenOver is what Originals gives.
	Inherits  bool
	TakenOver []uint32
}

// NewCapture prepares an empty index over an uncompressed capture file.
func NewCapture(file io.ReaderAt, options Options) *Capture {
	return &Capture{file: file, options: options}
}

// owners appends a frame's transactions. The caller holds the lock.
func (c *Capture) owners(list []*correlate.Transaction, frame uint32) []*correlate.Transaction {
	var room [4]uint32
	for _, position := range c.index.Owners(room[:0], frame) {
		if t := c.at(int(position)); t != nil {
			list = append(list, t)
		}
	}
	return list
}

// at gives the transaction at a position, or nil. The caller holds the lock, and keeps
// neither the transaction nor its slices beyond that: once it has settled, its memory serves another.
func (c *Capture) at(position int) *correlate.Transaction { return c.index.Transaction(position) }

// Summary describes what has been indexed so far.
func (c *Capture) Summary() Summary {
	c.lock.RLock()
	defer c.lock.RUnlock()
	s := c.Totals
	if c.pass != nil {
		s = c.pass.summary()
	}
	s.DecoderFaults = c.panics.count() // a replay may add to them
	s.Protocols, s.Losses, s.Warnings = append([]Count{}, s.Protocols...), append([]Count{}, s.Losses...), append([]string{}, s.Warnings...)
	return s
}

// TransactionAt gives the transaction at a Position, or nil if there is none.
func (c *Capture) TransactionAt(position int) *Transaction {
	c.lock.RLock()
	defer c.lock.RUnlock()
	if t := c.at(position); t != nil {
		return c.options.namer().transaction(snapshot(t))
	}
	return nil
}

// Transaction gives the transaction with an ID, or nil if there is none.
func (c *Capture) Transaction(id string) *Transaction {
	frameText, _, _ := strings.Cut(id, ".")
	frame, err := strconv.Atoi(frameText)
	c.lock.RLock()
	defer c.lock.RUnlock()
	if err != nil || frame < 1 || frame > c.index.FrameCount {
		return nil
	}
	for _, t := range c.owners(nil, uint32(frame)) {
		if t.ID() == id {
			return c.options.namer().transaction(snapshot(t))
		}
	}
	return nil
}

// compareOrder puts two frames in the order in which they were decoded. The caller holds the lock.
func (c *Capture) compareOrder(a, b uint32) int {
	if !c.Reordered {
		return cmp.Compare(a, b)
	}
	return cmp.Or(cmp.Compare(c.frameTime(a), c.frameTime(b)), cmp.Compare(a, b))
}

func (c *Capture) frameTime(number uint32) int64 {
	f, _, _ := c.index.Frame(number)
	return f.Time
}

// Frame decodes a frame; with tree, also its Tree and Sources.
func (c *Capture) Frame(number int, tree bool) (*Frame, error) {
	v := summaryView()
	if tree {
		v = treeView()
	}
	if number < 1 || number >= 1<<32 {
		return nil, ErrNotFound
	}
	return c.newReader(v.ofFrames).describe(uint32(number), v)
}

var summaryView, treeView = fixedView(false), fixedView(true)

func fixedView(tree bool) func() *view {
	return sync.OnceValue(func() *view {
		v, _ := newView(Query{Tree: tree}) // only field names can fail
		return v
	})
}

// FlowAt gives the Legs of the transaction at a Position, at less cost than TransactionAt.
func (c *Capture) FlowAt(position int) []int {
	c.lock.RLock()
	defer c.lock.RUnlock()
	if c.index.StandsAlone(position) {
		return []int{position}
	}
	t := c.at(position)
	if t == nil {
		return nil
	}
	if t.Legs == nil {
		return []int{position}
	}
	legs := make([]int, len(t.Legs))
	for i, leg := range t.Legs {
		legs[i] = int(leg.Position)
	}
	return legs
}
