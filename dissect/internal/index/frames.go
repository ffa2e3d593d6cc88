package index

import (
	"math"
	"slices"

	"starhash/internal/capture/capfile"
)

// Frame says where a frame lies in the capture file.
type Frame struct {
	Offset, Time     int64
	Captured, Length uint32
	Origin
}

// Origin is the interface that a frame came from.
type Origin struct {
	Link      capfile.Link
	Interface uint16
	Probe     string
	Excerpt   bool
}

// A frame's entry holds its Frame, then the number of its notes, and then its owners.
const (
	notesAt   = 28
	ownersAt  = 36
	entrySize = 44

	// undecodable stands for the notes of a frame that the first pass failed on.
	undecodable = math.MaxUint64
	// severalOwners marks owners that are the number of a link in FurtherOwners. Without it they are one more than a position, or 0.
	severalOwners = 1 << 63
)

func entryAt(number uint32) int64 { return int64(number-1) * entrySize }

// AddFrame stores a frame. Frames may come out of order.
func (x *Index) AddFrame(number uint32, f Frame) {
	origin, known := uint32(0), len(x.Origins) > 0 && x.Origins[0] == f.Origin
	if !known {
		if origin, known = x.originIDs[f.Origin]; !known {
			if x.originIDs == nil {
				x.originIDs = map[Origin]uint32{}
			}
			origin, x.Origins = uint32(len(x.Origins)), append(x.Origins, f.Origin)
			x.originIDs[f.Origin] = origin
		}
	}
	var entry [entrySize]byte
	little.PutUint64(entry[0:], uint64(f.Offset))
	little.PutUint64(entry[8:], uint64(f.Time))
	little.PutUint32(entry[16:], f.Captured)
	little.PutUint32(entry[20:], f.Length)
	little.PutUint32(entry[24:], origin)
	x.pager.write(&x.FrameEntries, entryAt(number), entry[:])
	x.FrameCount = max(x.FrameCount, int(number))
}

// AddNotes stores what the first pass decided for a frame.
func (x *Index) AddNotes(number uint32, notes []byte) {
	x.setWord(number, notesAt, x.appendRecord(&x.Notes, notes))
}

// MarkUndecodable notes that the first pass failed on a frame, so that no replay tries it.
func (x *Index) MarkUndecodable(number uint32) { x.setWord(number, notesAt, undecodable) }

func (x *Index) setWord(number uint32, at int64, word uint64) {
	var b [8]byte
	little.PutUint64(b[:], word)
	x.pager.write(&x.FrameEntries, entryAt(number)+at, b[:])
}

// Frame gives a frame from 1 to FrameCount, with its notes.
func (x *Index) Frame(number uint32) (f Frame, notes []byte, decodable bool) {
	var entry [entrySize]byte
	x.pager.read(&x.FrameEntries, entryAt(number), entry[:])
	f = Frame{
		int64(little.Uint64(entry[0:])), int64(little.Uint64(entry[8:])), little.Uint32(entry[16:]), little.Uint32(entry[20:]),
		x.Origins[little.Uint32(entry[24:])],
	}
	if noted := little.Uint64(entry[notesAt:]); noted != undecodable {
		return f, x.readRecord(&x.Notes, noted), true
	}
	return f, nil, false
}

func (x *Index) owners(number uint32) uint64 {
	var b [8]byte
	x.pager.read(&x.FrameEntries, entryAt(number)+ownersAt, b[:])
	return little.Uint64(b[:])
}

// AddOwner notes that a frame is part of a transaction.
func (x *Index) AddOwner(number, position uint32) {
	owners := x.owners(number)
	if owners == 0 || owners == uint64(position)+1 {
		x.setWord(number, ownersAt, uint64(position)+1)
		return
	}
	// A link holds a position, and the owners before it.
	var link [12]byte
	little.PutUint32(link[:], position)
	little.PutUint64(link[4:], owners)
	x.setWord(number, ownersAt, severalOwners|uint64(x.pager.append(&x.FurtherOwners, link[:])))
}

// Owners appends the positions of a frame's transactions, in the order in which they took it in.
func (x *Index) Owners(positions []uint32, number uint32) []uint32 {
	start, owners := len(positions), x.owners(number)
	for owners&severalOwners != 0 {
		var link [12]byte
		x.pager.read(&x.FurtherOwners, int64(owners&^severalOwners), link[:])
		positions, owners = append(positions, little.Uint32(link[:])), little.Uint64(link[4:])
	}
	if owners != 0 {
		positions = append(positions, uint32(owners-1))
	}
	if len(positions)-start < 2 {
		return positions
	}
	slices.Reverse(positions[start:])
	seen := map[uint32]bool{}
	distinct := slices.DeleteFunc(positions[start:], func(position uint32) bool {
		repeated := seen[position]
		seen[position] = true
		return repeated
	})
	return positions[:start+len(distinct)]
}
