package dissect

import (
	"errors"
	"fmt"
	"io"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/internal/capture/capfile"
)

// reader decodes the frames of an index alone, in any order. It serves one goroutine.
type reader struct {
	decoder
	capture *Capture
	packet  capfile.Packet
	// window holds the file's bytes from windowAt on. It grows to readAhead while frames are read in order.
	window    []byte
	windowAt  int64
	readAhead int
	// keepBytes tells that the bytes of earlier frames must stay valid.
	keepBytes bool
	// skipped tells that the first pass could not decode the frame that was fetched.
	skipped bool
	// second and format are set when a derivation first needs them.
	second *reader
	format string
	cache  ownerCache
}

func (c *Capture) newReader(wanted field.Set) *reader {
	r := &reader{capture: c}
	_ = r.init(c.options, wanted, &c.panics) // Index has refused bad rules
	r.NoteEverything = c.noteEverything
	return r
}

// fetch reads a frame into r.packet, and gives its notes and the time of the capture's first frame.
func (r *reader) fetch(number uint32) (notes []byte, first int64, err error) {
	const mostAhead = 128 << 10
	c := r.capture
	c.lock.RLock()
	if number == 0 || int(number) > c.index.FrameCount {
		c.lock.RUnlock()
		return nil, 0, ErrNotFound
	}
	entry, notes, decodable := c.index.Frame(number)
	first, r.skipped = c.FirstTime, !decodable
	c.lock.RUnlock()
	if entry.Captured == 0 && c.index.Damage() != nil {
		return nil, 0, c.index.Damage()
	}
	size, start := int(entry.Captured), entry.Offset-r.windowAt
	if start < 0 || start+int64(size) > int64(len(r.window)) {
		if near := start >= 0 && start < int64(len(r.window))+4096; near {
			r.readAhead = min(2*r.readAhead+2048, mostAhead)
		} else {
			r.readAhead /= 4
		}
		if r.keepBytes || cap(r.window) < size+r.readAhead {
			r.window = make([]byte, size+r.readAhead)
		}
		got, err := c.file.ReadAt(r.window[:size+r.readAhead], entry.Offset)
		if r.window, r.windowAt, start = r.window[:got], entry.Offset, 0; got < size {
			if errors.Is(err, io.EOF) {
				err = io.ErrUnexpectedEOF
			}
			return nil, 0, fmt.Errorf("frame %d cannot be read again: %w", number, err)
		}
	}
	r.packet = capfile.Packet{
		Time: entry.Time, Link: entry.Link, Interface: entry.Interface, Probe: entry.Probe, Excerpt: entry.Excerpt,
		Length: int(entry.Length), Data: r.window[start:][:size],
	}
	return notes, first, nil
}

func (r *reader) decode(number uint32) error {
	notes, first, err := r.fetch(number)
	if err != nil {
		return err
	}
	if b := r.begin(number, &r.packet, notes); r.skipped {
		r.skipFrame(&r.packet, first)
	} else {
		r.decodeFrame(&r.packet, b, first)
	}
	r.deriveOfIndex()
	return nil
}

// owners appends a frame's transactions. The caller holds the capture's lock.
func (r *reader) owners(list []*correlate.Transaction, frame uint32) []*correlate.Transaction {
	return r.cache.owners(r.capture, list, frame)
}

func (r *reader) describe(number uint32, v *view) (*Frame, error) {
	if err := r.decode(number); err != nil {
		return nil, err
	}
	r.capture.lock.RLock()
	defer r.capture.lock.RUnlock()
	items, owners := r.Items, r.owners(nil, number)
	namer := r.capture.options.namer()
	if v.columns != nil {
		items = namer.items(items)
	}
	var record frameRecord
	if r.record(&record, &r.packet); v.tree {
		record.sources = cloneSources(record.sources)
	}
	var plan treePlan
	if v.outlinesTrees() {
		r.planTree(&plan)
	}
	f := v.frame(new(Frame), &record, items, owners, r.panics)
	if v.columns != nil && v.ofTransactions != nil {
		for _, t := range owners {
			r.cache.addValues(f, t, v, namer)
		}
	}
	if v.outlinesTrees() {
		f.Tree, _ = new(treeBuilder).build(&plan, f.Findings)
	}
	return namer.frame(f), nil
}
