package capfile

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"
	"slices"

	"starhash/internal/minheap"
)

// merger is a reader of the pcapng that holds its members' packets in order of time.
// Like mergecap, it takes the packets of each interface in the order in which they were written.
type merger struct {
	options Options
	// collect adds the members. It runs once the section header has been read.
	collect func() error

	// Each stage of unpacking can expand its input, so each has a budget: the inputs
	// after decompression, the entries of archives, and the captures that come out.
	inputBytes, entryBytes, spooledBytes budget
	temp                                 *TempFile

	entries, captures, skipped int
	firstSkipped               string
	warnings                   warnings

	// waiting holds the members that the merge has not reached, the earliest first.
	waiting []*member
	open    minheap.Heap[*member]

	pending bytes.Buffer
	writer  *Writer
	err     error
}

func newMerger(options Options) *merger {
	return &merger{options: options, inputBytes: newBudget(options), entryBytes: newBudget(options), spooledBytes: newBudget(options)}
}

// start writes the section header, so that a reader can tell the format before any archive is unpacked.
func (m *merger) start(collect func() error) io.Reader {
	m.collect = collect
	m.writer, m.err = NewWriter(&m.pending)
	return m
}

func (m *merger) Read(b []byte) (int, error) {
	if m.pending.Len() == 0 && m.err == nil {
		if err := m.fill(len(b)); err != nil {
			_ = m.close() // what was in the temporary file is no longer needed
			m.err = err
		}
	}
	if m.pending.Len() == 0 {
		return 0, m.err
	}
	return m.pending.Read(b)
}

func (m *merger) close() error {
	temp := m.temp
	if m.temp, m.waiting, m.open, m.err = nil, nil, nil, cmp.Or(m.err, os.ErrClosed); temp == nil {
		return nil
	}
	return temp.Close()
}

// fill merges packets until size bytes are pending.
func (m *merger) fill(size int) error {
	if m.collect != nil {
		if err := m.collectMembers(); err != nil {
			return err
		}
	}
	for m.pending.Len() < max(size, 1) {
		if err := m.openDueMembers(); err != nil {
			return err
		}
		if len(m.open) == 0 {
			return m.warnings.deliver(m.options.Warn)
		}
		if err := m.writeEarliest(); err != nil {
			return err
		}
	}
	return nil
}

func (m *merger) collectMembers() error {
	err := m.collect()
	switch m.collect = nil; {
	case err != nil:
		return err
	case m.captures == 0 && m.skipped == 0:
		return &NotCaptureError{seems: "an archive with no file that can be read"}
	case m.captures == 0:
		return &NotCaptureError{seems: fmt.Sprintf("only files of other kinds (%s)", m.firstSkipped)}
	}
	slices.SortStableFunc(m.waiting, func(a, b *member) int { return cmp.Compare(a.next.Time, b.next.Time) })
	for rank, waiting := range m.waiting {
		waiting.rank = rank
	}
	return nil
}

// openDueMembers opens a member only when its first packet is next, so that the files of a ring buffer are open one at a time.
func (m *merger) openDueMembers() error {
	for len(m.waiting) > 0 && (len(m.open) == 0 || m.waiting[0].Before(m.open[0])) {
		if len(m.open) == MaxOverlap {
			return refuseArchive("more than %d captures cover the same time; merge some of them first with mergecap", MaxOverlap)
		}
		due := m.waiting[0]
		m.waiting[0], m.waiting = nil, m.waiting[1:]
		if err := due.open(); err != nil {
			return fmt.Errorf("%s cannot be read again: %w", quoteName(due.name), err)
		}
		m.open.Add(due)
	}
	return nil
}

func (m *merger) writeEarliest() error {
	earliest := m.open[0]
	if err := m.writer.Write(&earliest.next); err != nil {
		return err
	}
	if err := earliest.advance(); err != nil {
		m.open.Take()
		return m.memberEnded(earliest, err)
	}
	m.open.Reorder()
	return nil
}

// Before orders members by their next packet.
func (m *member) Before(other *member) bool {
	return cmp.Or(cmp.Compare(m.next.Time, other.next.Time), m.rank-other.rank) < 0
}
