package decode

import (
	"math"
	"time"

	"starhash/dissect/internal/container"
)

// History remembers recent packets in fixed room, to recognize one that is sent again.
// A packet that others have pushed out by then goes unnoticed. The zero value is ready.
type History struct {
	// pages are made when first used, so that a small capture pays for little.
	pages [historyPages]*[slotsInPage]sighting
	// recall is as in a container.Table.
	recall container.Recall
}

type sighting struct{ digest, second, frame uint32 }

const historyPages, slotsInPage = 128, 1024

// earlierRecording stands for the frame of a packet that was seen there.
const earlierRecording = math.MaxUint32

// Observe notes a packet, and gives the frame in which it was first seen. That is 0 unless it was last seen within the
// window, and the frame at hand if it was first seen in an earlier recording. place picks its slot, so it
// must be the same for a packet and its repeat, and should differ for others.
func (h *History) Observe(cx *Context, place uint64, digest uint32, window time.Duration) (original uint32) {
	if h.recall != nil {
		h.recall(historyKey(place, digest))
	}
	slot, second := h.slot(place), uint32(cx.State.Now/int64(time.Second))
	if slot.frame == 0 || slot.digest != digest || second-slot.second > uint32(window/time.Second) {
		*slot = sighting{digest, second, cx.Frame}
		return 0
	}
	slot.second = second
	if slot.frame == earlierRecording {
		return cx.Frame
	}
	return slot.frame
}

func historyKey(place uint64, digest uint32) uint64 {
	return place%(historyPages*slotsInPage)<<32 | uint64(digest)
}

func (h *History) slot(place uint64) *sighting {
	at := place % (historyPages * slotsInPage)
	page := &h.pages[at/slotsInPage]
	if *page == nil {
		*page = (*[slotsInPage]sighting)(container.Pages[sighting](slotsInPage))
	}
	return &(*page)[at%slotsInPage]
}
