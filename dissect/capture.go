package dissect

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/internal/capture/capfile"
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
	// noteEverything is decode.Context.NoteEverything for both passes.
	noteEverything bool

	lock   sync.RWMutex
	pass   *firstPass
	final  *Summary
	first  int64
	frames pages[frameEntry]
	// complete is firstPass.complete, and reordered tells that frames were not decoded in the file's order.
	complete     int
	reordered    bool
	transactions pages[*correlate.Transaction]
	// furtherOwners holds the transactions of a frame beyond its first.
	furtherOwners map[uint32][]*correlate.Transaction
	origins       []origin
	notes         [][]byte
}

// frameEntry is all that the index holds of a frame.
type frameEntry struct {
	offset, time     int64
	captured, length uint32
	// owner is one more than the Position of the frame's first transaction.
	owner uint32
	// notes is one more than their index in Capture.notes, or else skippedFrame.
	notes  uint32
	origin uint32
}

// skippedFrame marks one that the first pass could not decode, so that no replay tries.
const skippedFrame = math.MaxUint32

type origin struct {
	link        capfile.Link
	interfaceID uint16
	probe       string
	excerpt     bool
}

// pages is a list that grows a page at a time, so that a long one is never copied.
type pages[T any] struct {
	pages [][]T
	count int
}

const pageSize = 4096

func (p *pages[T]) add(item T) {
	switch {
	case p.count == 0: // the first page grows by itself, so that a small capture stays small
		p.pages = append(p.pages, nil)
	case p.count%pageSize == 0:
		p.pages = append(p.pages, make([]T, 0, pageSize))
	}
	last := &p.pages[len(p.pages)-1]
	*last = append(*last, item)
	p.count++
}

func (p *pages[T]) at(i int) *T { return &p.pages[i/pageSize][i%pageSize] }

// NewCapture prepares an empty index over an uncompressed capture file.
func NewCapture(file io.ReaderAt, options Options) *Capture {
	return &Capture{file: file, options: options, furtherOwners: map[uint32][]*correlate.Transaction{}}
}

// Progress is a report from Index.
type Progress struct {
	Frames, Transactions int
	// Changed holds, in order, the Position of each transaction that began or changed since the last report.
	Changed []int
}

// Index reads the capture from r, which must give the bytes of the file from its
// start. It may wait for a file that is still being written. report, if not nil,
// is called after each batch of frames and whenever r must be waited for; it may
// use the Capture. Call Index once.
func (c *Capture) Index(ctx context.Context, r io.Reader, report func(Progress)) error {
	const batch = 4096
	p, err := newFirstPass(r, passOptions{Options: c.options, indexing: true, correlating: true, panics: &c.panics})
	if err != nil {
		return err
	}
	p.NoteEverything = c.noteEverything
	if p.reader.Gzipped {
		return errors.New("a gzipped capture must be decompressed before it is indexed")
	}
	var changed []int
	p.correlator.OnStart, p.correlator.OnSighting = c.transactions.add, c.own
	if report != nil {
		p.correlator.OnChange = func(t *correlate.Transaction) {
			if n := len(changed); n == 0 || changed[n-1] != int(t.Position) {
				changed = append(changed, int(t.Position))
			}
		}
	}
	origins := map[origin]uint32{}
	for more := true; more; {
		// Only this read may wait, and it holds no lock.
		more, err = p.read(ctx)
		var progress Progress
		c.locked(func() {
			c.pass = p
			for count := 0; more; {
				c.add(p, origins)
				if count++; count == batch || !p.sorter.Ready() {
					break
				}
				more, err = p.read(ctx)
			}
			if !more {
				p.finish()
				c.final, c.pass = new(p.summary()), nil
			}
			progress = Progress{Frames: c.complete, Transactions: c.transactions.count}
		})
		if report != nil {
			slices.Sort(changed)
			progress.Changed, changed = slices.Compact(changed), nil
			report(progress)
		}
	}
	return err
}

func (c *Capture) locked(change func()) {
	c.lock.Lock()
	defer c.lock.Unlock()
	change()
}

func (c *Capture) add(p *firstPass, origins map[origin]uint32) {
	packet := &p.packet
	entry := frameEntry{offset: packet.Offset, time: packet.Time, captured: uint32(len(packet.Data)), length: uint32(packet.Length)}
	from := origin{packet.Link, packet.Interface, packet.Probe, packet.Excerpt}
	if len(c.origins) == 0 || c.origins[0] != from {
		var known bool
		if entry.origin, known = origins[from]; !known {
			entry.origin = uint32(len(c.origins))
			origins[from], c.origins = entry.origin, append(c.origins, from)
		}
	}
	for c.frames.count < int(p.number) {
		c.frames.add(frameEntry{notes: skippedFrame}) // one that was overtaken is filled in later
	}
	place := int(p.number - 1)
	*c.frames.at(place) = entry
	p.advance()
	c.first, c.complete, c.reordered = p.first, int(p.complete), p.sorter.Reordered
	if notes := p.Notes(); p.skipped {
		c.frames.at(place).notes = skippedFrame
	} else if len(notes) > 0 {
		c.frames.at(place).notes = c.keep(notes)
	}
}

// keep stores a frame's notes. Most are one of a few short ones, which are shared.
func (c *Capture) keep(notes []byte) uint32 {
	const shared = 16
	for i, known := range c.notes[:min(len(c.notes), shared)] {
		if string(known) == string(notes) {
			return uint32(i + 1)
		}
	}
	if c.notes == nil {
		c.notes = make([][]byte, shared)
	}
	if free := slices.IndexFunc(c.notes[:shared], func(known []byte) bool { return known == nil }); free >= 0 && len(notes) <= 6 {
		c.notes[free] = slices.Clone(notes)
		return uint32(free + 1)
	}
	c.notes = append(c.notes, slices.Clone(notes))
	return uint32(len(c.notes))
}

func (c *Capture) own(t *correlate.Transaction, frame uint32) {
	switch entry := c.frames.at(int(frame - 1)); {
	case entry.owner == 0:
		entry.owner = t.Position + 1
	case entry.owner != t.Position+1 && !slices.Contains(c.furtherOwners[frame], t):
		c.furtherOwners[frame] = append(c.furtherOwners[frame], t)
	}
}

// owners appends a frame's transactions. The caller holds the lock.
func (c *Capture) owners(list []*correlate.Transaction, frame uint32) []*correlate.Transaction {
	if owner := c.frames.at(int(frame - 1)).owner; owner != 0 {
		list = append(append(list, *c.transactions.at(int(owner - 1))), c.furtherOwners[frame]...)
	}
	return list
}

// at gives the transaction at a position, or nil. The caller holds the lock.
func (c *Capture) at(position int) *correlate.Transaction {
	if position < 0 || position >= c.transactions.count {
		return nil
	}
	return *c.transactions.at(position)
}

// Summary describes what has been indexed so far.
func (c *Capture) Summary() Summary {
	c.lock.RLock()
	defer c.lock.RUnlock()
	switch {
	case c.final != nil:
		summary := *c.final
		summary.DecoderFaults = c.panics.count() // a replay may add to them
		return summary
	case c.pass != nil:
		return c.pass.summary()
	}
	return Summary{Protocols: []Count{}, Losses: []Count{}, Warnings: []string{}}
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
	if err != nil || frame < 1 || frame > c.frames.count {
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
	if !c.reordered {
		return cmp.Compare(a, b)
	}
	return cmp.Or(cmp.Compare(c.frames.at(int(a-1)).time, c.frames.at(int(b-1)).time), cmp.Compare(a, b))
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
