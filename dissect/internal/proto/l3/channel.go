package l3

import (
	"fmt"
	"slices"
	"time"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
)

// hopping is the ARFCN of a channel that has no single carrier.
const hopping = 0xffff

// Slot is a timeslot and a subchannel within it.
type Slot struct{ Timeslot, Sub uint8 }

// Channel is where an assignment or a handover sends the MS.
type Channel struct {
	Slot
	ARFCN uint16
}

func channelType(bits byte) (name string, sub uint8) {
	switch {
	case bits >= 16:
		return "", 0
	case bits >= 8:
		return "SDCCH/8", bits & 7
	case bits >= 4:
		return "SDCCH/4", bits & 3
	case bits >= 2:
		return "TCH/H", bits & 1
	}
	return "TCH/F", 0
}

// SlotOf reads the first octet of a channel description, or an RSL channel number.
func SlotOf(octet byte) Slot {
	_, sub := channelType(octet >> 3)
	return Slot{octet & 7, sub}
}

// DescribeChannel names the five type bits of such an octet.
func DescribeChannel(item *field.Item) string {
	if name, sub := channelType(byte(item.Number)); name != "" {
		return fmt.Sprintf("%s, subchannel %d", name, sub)
	}
	return fmt.Sprintf("common or multislot channel (%d)", item.Number)
}

type move struct {
	conn  *model.Conn
	place uint64
	at    int64
}

type destination struct {
	probe uint32
	Slot
}

// Transfers follows connections from an assignment or handover command to their next channel.
type Transfers struct{ pending map[destination][]move }

// Expect notes that conn was sent to a slot at a place, such as a carrier.
func (t *Transfers) Expect(cx *decode.Context, conn *model.Conn, slot Slot, place uint64) {
	const most = 64
	if t.pending == nil {
		t.pending = map[destination][]move{}
	}
	key := destination{cx.Probe, slot}
	moves := slices.DeleteFunc(t.pending[key], func(m move) bool { return m.conn == conn })
	t.pending[key] = append(moves[max(len(moves)-most, 0):], move{conn, place, cx.State.Now})
}

// Claim gives the connection that is expected on a channel. If the MS is seen to
// arrive, and just one is expected on such a slot, the place need not match:
// hopping and other transceivers hide it.
func (t *Transfers) Claim(cx *decode.Context, slot Slot, place uint64, arrives bool) *model.Conn {
	const patience = int64(10 * time.Second)
	if len(t.pending) == 0 {
		return nil
	}
	key := destination{cx.Probe, slot}
	moves, ok := t.pending[key]
	if !ok {
		return nil
	}
	moves = slices.DeleteFunc(moves, func(m move) bool { return cx.State.Now-m.at > patience || m.conn.Released })
	var conn *model.Conn
	found := slices.IndexFunc(moves, func(m move) bool { return m.place == place })
	if found < 0 && arrives && len(moves) == 1 {
		found = 0
	}
	if found >= 0 {
		conn = moves[found].conn
		moves = slices.Delete(moves, found, found+1)
		cx.NeededBy(conn)
	}
	if t.pending[key] = moves; len(moves) == 0 {
		delete(t.pending, key)
	}
	return conn
}
