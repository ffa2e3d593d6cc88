package ipa

import (
	"cmp"
	"slices"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
)

// LAPD has no addresses, so transceivers on two E1 lines may have the same TEI. Only the capture's interfaces tell them apart.
// But one line may come on several interfaces too: one for each direction, or one after another in the sections of a file.

// mostLines bounds the channels that share a key.
const mostLines = 64

// tap is an interface of the capture. It holds the frames in which each side was first and last heard on it.
type tap struct{ first, last [2]uint32 }

// isOtherLine tells that two taps have carried the same direction at the same time. Either may be nil.
func (t *tap) isOtherLine(other *tap) bool {
	if t == nil || other == nil || t == other {
		return false
	}
	for side := range t.first {
		if t.last[side] > other.first[side] && other.last[side] > t.first[side] {
			return true
		}
	}
	return false
}

// namesakes holds the channels that have the same key, the latest last.
type namesakes struct{ all []*channel }

// lines holds the channels of all lines.
type lines struct {
	channels container.Table[uint64, *namesakes]
	taps     container.Table[uint64, *tap]
	// addressed stands for the tap of all packets that have addresses, which are in their keys.
	addressed tap
}

// hear gives the tap of the frame at hand.
func (l *lines) hear(cx *decode.Context, side model.Side) *tap {
	if cx.From.Addr().IsValid() {
		return &l.addressed
	}
	key := uint64(cx.Probe)<<16 | uint64(cx.Interface)
	t := l.taps.Get(key)
	if t == nil {
		t = new(tap)
		l.taps.Put(cx, key, t)
	}
	if t.first[side] == 0 {
		t.first[side] = cx.Frame
	}
	t.last[side] = cx.Frame
	return t
}

// find gives the channel that a message belongs to, or nil. One that opens a connection takes none from another tap of its side.
func (l *lines) find(key uint64, on *tap, side model.Side, opens bool) *channel {
	known := l.channels.Get(key)
	if known == nil {
		return nil
	}
	var otherDirection, earlierSection *channel
	for _, c := range known.all {
		same, opposite := c.taps[side], c.taps[side.Other()]
		switch {
		case same == on, same == nil && opposite == on:
			return c
		case on.isOtherLine(same), on.isOtherLine(opposite):
		case same == nil:
			otherDirection = c
		case !opens:
			earlierSection = c
		}
	}
	return cmp.Or(otherDirection, earlierSection)
}

// replace puts a channel in the place of another. Either may be nil.
func (l *lines) replace(cx *decode.Context, key uint64, old, next *channel) {
	known := l.channels.Get(key)
	if known == nil {
		known = new(namesakes)
	}
	known.all = slices.DeleteFunc(known.all, func(c *channel) bool { return c == old })
	if next != nil {
		known.all = append(known.all[max(len(known.all)-mostLines+1, 0):], next)
	}
	if len(known.all) == 0 {
		l.channels.Delete(key)
	} else {
		l.channels.Put(cx, key, known)
	}
}
