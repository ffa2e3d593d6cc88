package decode

import (
	"time"

	"starhash/dissect/internal/container"
)

// History remembers recent packets in fixed room, to recognize one that is sent again.
// A packet that others have pushed out by then goes unnoticed. The zero value is ready.
type History struct {
	// pages are made when first used, so that a small capture pays for little.
	pages [historyPages]*[slotsInPage]sighting
}

type sighting struct{ digest, second, frame uint32 }

const historyPages, slotsInPage = 128, 1024

// Observe notes a packet, and gives the frame in which it was first seen. That is 0 unless it was last seen within
// the window. place picks its slot, so it must be the same for a packet and its repeat, and should differ for others.
func (h *History) Observe(cx *Context, place uint64, digest uint32, window time.Duration) (original uint32) {
	at := place % (historyPages * slotsInPage)
	page := &h.pages[at/slotsInPage]
	if *page == nil {
		*page = (*[slotsInPage]sighting)(container.Pages[sighting](slotsInPage))
	}
	slot, second := &(*page)[at%slotsInPage], uint32(cx.State.Now/int64(time.Second))
	if slot.frame != 0 && slot.digest == digest && second-slot.second <= uint32(window/time.Second) {
		slot.second = second
		return slot.frame
	}
	*slot = sighting{digest, second, cx.Frame}
	return 0
}
