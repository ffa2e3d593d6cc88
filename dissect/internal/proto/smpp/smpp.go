// Package smpp decodes SMPP 3.4 and 5.0, and follows the USSD dialogues that a
// gateway and an application hold over it. Short messages are only shown.
package smpp

import (
	"encoding/binary"

	"starhash/dissect/internal/container"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/memory"
	"starhash/dissect/internal/model"
)

const headerSize = 16

var big = binary.BigEndian

var (
	layer     = field.Protocol("smpp", "SMPP")
	commandID = field.Uint("smpp.command_id", "Command", field.Structural).Hex(8).Named(commandNames()).Headline(field.RankMessage)
	header    = field.Layout{
		field.At(0, 4, field.Uint("smpp.command_length", "Length", field.Structural)),
		field.At(4, 4, commandID),
		field.At(12, 4, field.Uint("smpp.sequence_number", "Sequence number", field.Structural)),
	}
	// Only a response has a status, and only a failure is worth a place in the summary.
	successStatus = field.Uint("smpp.command_status", "Status", field.Structural).Sized(4, 4).Hex(8).Named(statusNames)
	failureStatus = field.Uint("smpp.command_status", "Status", field.Structural).Sized(4, 4).Hex(8).Named(statusNames).Headline(field.RankMessage)
	unusedStatus  = field.Bytes("smpp.unused_status", "Status, unused in a request", field.Hidden)
)

// Decoder holds the dialogues of a first pass.
type Decoder struct {
	dialogues container.Table[dialogueKey, *dialogue]
	ended     container.DelayQueue[*dialogue]
	// unacknowledged holds the USSD PDUs whose response has not come.
	unacknowledged container.Table[sequenceKey, sentPDU]
	// directions holds the ways from host to host that were seen to carry anything.
	directions container.Table[uint64, bool]
	// delivered is reused for each message.
	delivered model.Message
}

// Register adds SMPP.
func Register(r *decode.Registry) {
	d := new(Decoder)
	d.dialogues.Life, d.unacknowledged.Life = patience, aftermath
	r.Remember(func() []memory.Topic {
		over := memory.Of("smpp ended", &d.dialogues, codeEnded)
		over.Life = aftermath
		return []memory.Topic{over, memory.OfSet("smpp direction", &d.directions)}
	})
	r.Add(decode.Protocol{
		Name: "smpp", Label: "SMPP", Over: decode.OverTCP, Ports: model.SMPP.TCPPorts, Recognize: recognize,
		Framer: framer{}, Decode: d.decode, Dissectors: []string{"smpp"}, Detect: decode.CertainIf(recognize), PasteOrder: 15,
	})
}

// pdu is what the dialogues need to know of one.
type pdu struct {
	bytes                     []byte
	command, status, sequence uint32
	source, destination       []byte
	// operation is the value of ussd_service_op. It is nil in a short message.
	operation []byte
	coding    byte
	// hasUserDataHeader tells that the message begins with one (TS 23.040 9.2.3.24).
	hasUserDataHeader bool
	// text is the message, and scheme the USSD coding scheme that reads it.
	text   []byte
	scheme byte
}

func (d *Decoder) decode(cx *decode.Context, b []byte) {
	cx.BeginPDU(b)
	cx.Layer(layer, b)
	if !plausible(b) {
		cx.Malformed("SMPP 3.4 3.2", b, "Expected a header with a length from %d to %d bytes and a command.", headerSize, longestPDU)
		return
	}
	if cx.Lay(b, header[:2]); !cx.Need(b, headerSize, "header", "SMPP 3.4 3.2") {
		return
	}
	p := pdu{bytes: b, command: big.Uint32(b[4:]), status: big.Uint32(b[8:]), sequence: big.Uint32(b[12:])}
	switch isResponse := p.command&response != 0; {
	case isResponse && p.status == 0:
		cx.Add(successStatus, b[8:12])
	case isResponse:
		cx.Add(failureStatus, b[8:12])
	case p.status != 0:
		cx.Add(unusedStatus, b[8:12])
	}
	cx.Lay(b, header[2:])
	if size := int(big.Uint32(b)); size != len(b) {
		misfit := field.Misfit{Header: b[:4], Length: b[3:4], Excess: size - len(b)} // the upper octets must stay plausible
		cx.Overrun("SMPP 3.4 3.2", misfit, "Expected a PDU of %d bytes, as its length says, but it has %d.", size, len(b))
	}
	p.readBody(cx)
	if cx.Tracking() {
		d.noteTraffic(cx)
	}
	if p.command&response != 0 {
		d.response(cx, &p)
	} else if p.operation != nil {
		d.request(cx, &p)
	}
}
