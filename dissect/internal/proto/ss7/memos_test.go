package ss7

import (
	"slices"
	"testing"

	"starhash/dissect/internal/decode"
	"starhash/internal/synth"
)

// reading is what the parts that have a memo gave for a message.
type reading struct {
	unitDataHeader
	portion
	faults int
}

// readAll decodes messages of SCCP in a first pass, or else each alone, which uses no memo.
func readAll(messages [][]byte, firstPass bool) (readings []reading) {
	d, cx := new(Decoder), &decode.Context{Protocols: decode.NewRegistry(nil)}
	d.registerUsers(cx.Protocols)
	if cx.Want(nil); firstPass {
		cx.State = decode.NewState(false)
	}
	for i, message := range messages {
		d.tcap = tcapMessage{}
		d.bareSCCP(cx, cx.Begin(uint32(i+1), 0, message, nil))
		readings = append(readings, reading{unitDataHeader{d.sccp.called, d.sccp.calling}, d.tcap.portion, len(cx.Faults)})
	}
	return readings
}

func TestMemosChangeNoReading(t *testing.T) {
	t.Parallel()
	const refusal = "672c 490101 6b27 2825 060700118605010101 a01a 6118 a109060704000001001302 a203020101 a306 a10402020002"
	called, calling := synth.Parties(true)
	for name, message := range map[string][]byte{
		"unit data":                synth.UDT(called, calling, synth.Hex(refusal)),
		"extended unit data":       synth.XUDT(called, calling, synth.Hex(refusal), true, 0),
		"addresses after the data": synth.Hex("09 00 09 0b 01  05 6703490101  02 4206  02 4207"),
	} {
		// After the message is known comes each one that differs from it in a bit.
		messages := slices.Repeat([][]byte{message}, 3)
		for bit := range 8 * len(message) {
			changed := slices.Clone(message)
			changed[bit/8] ^= 1 << (bit % 8)
			messages = append(messages, changed, changed, changed, message)
		}
		got, want := readAll(messages, true), readAll(messages, false)
		if want[0].faults > 0 || want[0].called.ssn == 0 {
			t.Fatalf("%s is read as %+v", name, want[0])
		}
		for i := range want {
			if got[i] != want[i] {
				t.Fatalf("%s: %x is read as %+v, want %+v", name, messages[i], got[i], want[i])
			}
		}
	}
}
