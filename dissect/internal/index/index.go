// Package index keeps what the first pass learnt of a capture: where each frame
// lies, its notes, the transactions, and the numbers that people search for. It
// holds them as flat records in pages, of which a bounded number stay in memory
// if it has a file. The file is only a cache: it is stamped and checked.
//
// Reading is safe for concurrent use. Writing must exclude all other use.
package index

import (
	"encoding/binary"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/record"
)

// Index is empty as its zero value.
type Index struct {
	pager pager
	contents
	// unsettled holds the transactions that the correlator may still change, by position.
	unsettled map[uint32]*correlate.Transaction
	originIDs map[Origin]uint32
	coder     record.Coder
	searches  searches
}

// contents is what the file's directory holds.
type contents struct {
	// FrameEntries and Slots have a record of fixed size for each frame and each transaction. The other tables are appended to.
	FrameEntries, Notes, FurtherOwners, Slots, Flows, Dependencies, Numbers table
	FrameCount, TransactionCount                                            int
	Origins                                                                 []Origin
	Dictionaries                                                            correlate.Dictionaries
}

func (c *contents) tables() []*table {
	return []*table{&c.FrameEntries, &c.Notes, &c.FurtherOwners, &c.Slots, &c.Flows, &c.Dependencies, &c.Numbers}
}

var little = binary.LittleEndian

// Damage gives the first failure to read the file back, or nil. What could not be read was given as absent.
func (x *Index) Damage() error {
	x.pager.lock.Lock()
	defer x.pager.lock.Unlock()
	return x.pager.damage
}

// appendRecord adds a record of any size to a table, and gives one more than its offset.
func (x *Index) appendRecord(t *table, b []byte) uint64 {
	offset := x.pager.append(t, little.AppendUint32(nil, uint32(len(b))))
	x.pager.append(t, b)
	return uint64(offset) + 1
}

// readRecord gives the record that appendRecord numbered. It is nil for 0, and if the file is damaged.
func (x *Index) readRecord(t *table, number uint64) []byte {
	if number == 0 {
		return nil
	}
	var size [4]byte
	if x.pager.read(t, int64(number-1), size[:]); x.Damage() != nil {
		return nil
	}
	b := make([]byte, little.Uint32(size[:]))
	if x.pager.read(t, int64(number-1)+int64(len(size)), b); x.Damage() != nil {
		return nil
	}
	return b
}
