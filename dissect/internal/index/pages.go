package index

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"sync"

	"starhash/dissect/internal/container"
)

const (
	pageSize = 32 << 10
	// cachedPages bounds the pages in memory, as long as the file takes the others.
	cachedPages = 256
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// ErrDamaged is the error for an index file whose bytes are not those that were written.
var ErrDamaged = errors.New("the index is damaged")

// location is where a page lies in the file. Offset is 0 until it has been written.
type location struct {
	Offset    int64
	Size, CRC uint32
}

// table is an array of bytes that grows at its end, cut into pages.
type table struct {
	Size      int64
	Locations []location
	// cached holds each page that is in memory, or nil.
	cached []*page
}

type page struct {
	table  *table
	number int
	data   []byte
	dirty  bool
	use    container.Link[page]
}

// pager keeps the pages of all tables: the recently used ones in memory, and the others in a file.
// Without a file, or once writing fails, changed pages stay in memory. It is safe for concurrent use.
type pager struct {
	lock   sync.Mutex
	reader io.ReaderAt
	writer io.WriterAt
	end    int64
	// recent lists the pages that may be evicted, the least recently used first.
	recent container.List[page]
	// writeErr is why writing stopped, and damage the first failure to read a page back.
	writeErr, damage error
}

// page gives a page that exists. The caller holds the lock. A damaged one reads as zeros.
func (p *pager) page(t *table, number int) *page {
	pg := t.cached[number]
	if pg == nil {
		pg = &page{table: t, number: number, data: p.evict()}
		pg.data = p.load(t.Locations[number], pg.data)
		t.cached[number] = pg
	} else if !p.recent.Holds(&pg.use) {
		return pg
	} else {
		p.recent.Remove(&pg.use)
	}
	p.recent.Push(&pg.use, pg)
	return pg
}

// load reads a page into a buffer, which may be nil. The caller holds the lock.
func (p *pager) load(at location, buffer []byte) []byte {
	buffer, err := p.readChecked(at, buffer)
	if err != nil && p.damage == nil {
		p.damage = err
	}
	return buffer
}

func (p *pager) readChecked(at location, buffer []byte) ([]byte, error) {
	if buffer = append(buffer[:0], make([]byte, at.Size)...); at.Size == 0 {
		return buffer, nil
	}
	if n, err := p.reader.ReadAt(buffer, at.Offset); n < len(buffer) || crc32.Checksum(buffer, castagnoli) != at.CRC {
		clear(buffer)
		return buffer, errors.Join(fmt.Errorf("%w at byte %d", ErrDamaged, at.Offset), err)
	}
	return buffer, nil
}

// evict makes room for a page, and gives the buffer of the one that left, if any.
func (p *pager) evict() []byte {
	if p.recent.Len() < cachedPages {
		return nil
	}
	oldest := p.recent.Oldest()
	if p.recent.Remove(&oldest.use); !p.flush(oldest, pageSize) {
		return nil
	}
	oldest.table.cached[oldest.number] = nil
	return oldest.data
}

// flush writes a page if it has changed, and tells whether the file has it. A new place gets room for so many bytes.
func (p *pager) flush(pg *page, room int) bool {
	if !pg.dirty {
		return true
	}
	if p.writer == nil || p.writeErr != nil {
		return false
	}
	at := &pg.table.Locations[pg.number]
	if at.Offset == 0 {
		at.Offset, p.end = p.end, p.end+int64(room)
	}
	if _, p.writeErr = p.writer.WriteAt(pg.data, at.Offset); p.writeErr != nil {
		return false
	}
	at.Size, at.CRC, pg.dirty = uint32(len(pg.data)), crc32.Checksum(pg.data, castagnoli), false
	return true
}

// read fills b from an offset of a table. What was never written reads as zeros.
func (p *pager) read(t *table, offset int64, b []byte) {
	p.lock.Lock()
	defer p.lock.Unlock()
	for clear(b); len(b) > 0 && offset < t.Size; {
		pg, within := p.page(t, int(offset/pageSize)), int(offset%pageSize)
		size := min(len(b), pageSize-within)
		copy(b[:size], pg.data[min(within, len(pg.data)):])
		b, offset = b[size:], offset+int64(size)
	}
}

// write puts b at an offset of a table, which grows as needed.
func (p *pager) write(t *table, offset int64, b []byte) {
	p.lock.Lock()
	defer p.lock.Unlock()
	for t.Size = max(t.Size, offset+int64(len(b))); int64(len(t.cached))*pageSize < t.Size; {
		t.cached, t.Locations = append(t.cached, nil), append(t.Locations, location{})
	}
	for len(b) > 0 {
		pg, within := p.page(t, int(offset/pageSize)), int(offset%pageSize)
		size := min(len(b), pageSize-within)
		if pg.number > 0 && cap(pg.data) < pageSize { // only a first page starts small
			pg.data = append(make([]byte, 0, pageSize), pg.data...)
		}
		pg.data, pg.dirty = append(pg.data, make([]byte, max(within+size-len(pg.data), 0))...), true
		copy(pg.data[within:], b[:size])
		b, offset = b[size:], offset+int64(size)
	}
}

// append adds b at the end of a table, and gives its offset. Only one goroutine may write.
func (p *pager) append(t *table, b []byte) (offset int64) {
	offset = t.Size
	p.write(t, offset, b)
	return offset
}

// copyPage gives a page in a buffer without caching it, so that a scan pushes nothing out.
func (p *pager) copyPage(t *table, number int, buffer []byte) []byte {
	p.lock.Lock()
	pg, at := t.cached[number], t.Locations[number]
	if pg != nil {
		buffer = append(buffer[:0], pg.data...)
	}
	p.lock.Unlock()
	if pg != nil {
		return buffer
	}
	buffer, err := p.readChecked(at, buffer)
	if err != nil {
		// A page that is being indexed may just have been written anew.
		p.lock.Lock()
		defer p.lock.Unlock()
		return append(buffer[:0], p.page(t, number).data...)
	}
	return buffer
}
