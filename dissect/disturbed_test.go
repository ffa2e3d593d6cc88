package dissect_test

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
	. "starhash/internal/synth"
)

// A disturbedNetwork is three MSCs and an HLR around an STP, captured on both sides of the STP.
type disturbedNetwork struct {
	random *rand.Rand
	// loss and copies are shares of the packets.
	loss, copies                   float64
	translates, segments, twoPaths bool
	messages                       []hopMessage
	references                     byte
}

// hopMessage is an SCCP message on one hop. Nodes are the last octet of their address, and their point code.
type hopMessage struct {
	at       time.Duration
	from, to byte
	sccp     []byte
	// certain exempts a return from loss: without it no reader could know that the answer did not arrive.
	certain bool
}

const stpNode, hlrNode = 4, 5

// fate is what really became of a subscriber's request.
type fate string

const answeredWell, refused, silent, returned fate = "ok", "error", "unanswered", "aborted"

func mscTitle(msc byte) string { return fmt.Sprintf("49155500071%02d", msc) }

// send puts a TCAP message on both hops. An STP that translates gives the MSC another title towards the HLR.
func (d *disturbedNetwork) send(at time.Duration, msc byte, up bool, tcap []byte) {
	d.references++
	for hop, nodes := range map[bool][][2]byte{true: {{msc, stpNode}, {stpNode, hlrNode}}, false: {{hlrNode, stpNode}, {stpNode, msc}}}[up] {
		title := mscTitle(msc)
		if d.translates && slices.Contains(nodes[:], hlrNode) {
			title = fmt.Sprintf("49155599082%02d", msc)
		}
		called, calling := Party(HLRTitle, 6), Party(title, 7)
		if !up {
			called, calling = calling, called
		}
		parts := [][]byte{UDT(called, calling, tcap)}
		if half := len(tcap) / 2; d.segments {
			parts = [][]byte{XUDT(called, calling, tcap[:half], true, 1), XUDT(called, calling, tcap[half:], false, 0)}
			for _, part := range parts {
				part[len(part)-2] = d.references
			}
		}
		for i, part := range parts {
			d.messages = append(d.messages, hopMessage{at + time.Duration(4*hop+i)*time.Millisecond, nodes[0], nodes[1], part, false})
		}
	}
}

// dialogue writes one subscriber's request. The MSCs count their transaction IDs alike, so those collide.
func (d *disturbedNetwork) dialogue(subscriber int) fate {
	at, msc := time.Duration(subscriber)*400*time.Millisecond, byte(1+subscriber%3)
	phone, own, peer := Subscriber(subscriber), binary.BigEndian.AppendUint32(nil, uint32(subscriber/3)), binary.BigEndian.AppendUint32(nil, uint32(9000+subscriber))
	begin := NewNetwork(new(bytes.Buffer)).MAP(phone, 19).TCAP(true, Begins, Invoke(1, 14, Sequence(Octet(4, 0x21))))
	result := []fate{answeredWell, answeredWell, answeredWell, refused, silent, returned}[d.random.IntN(6)]
	if result != silent {
		begin = NewNetwork(new(bytes.Buffer)).MAP(phone, 19).TCAP(true, Begins, ask)
	}
	copy(begin[bytes.Index(begin, []byte{0x48, 4})+2:], own)
	d.send(at, msc, true, begin)
	if result == silent {
		return result
	}
	for range d.random.IntN(3) {
		at += time.Second
		d.send(at, msc, false, TLV(0x65, TLV(0x48, peer), TLV(0x49, own), TLV(0x6c, Invoke(2, 60, USSD("Menu for "+phone.IMSI)))))
		at += 2 * time.Second
		d.send(at, msc, true, TLV(0x65, TLV(0x48, own), TLV(0x49, peer), TLV(0x6c, Result(2, 60, USSD("Choice of "+phone.IMSI)))))
	}
	at += 100 * time.Millisecond
	answer := Result(1, 59, USSD("Answer for "+phone.IMSI))
	if result == refused {
		answer = Error(1, 34)
	}
	end := TLV(0x64, TLV(0x49, own), TLV(0x6c, answer))
	if d.send(at+50*time.Millisecond, msc, false, end); result == returned {
		back := append(Hex("0a 03"), UDT(Party(HLRTitle, 6), Party(mscTitle(msc), 7), end[:len(end)-d.random.IntN(20)])[2:]...)
		d.messages = append(d.messages, hopMessage{at + 80*time.Millisecond, msc, stpNode, back, true})
	}
	return result
}

// capture writes what a tap sees. Each side of the STP is an interface of its own, and they are written in bursts.
func (d *disturbedNetwork) capture(t *testing.T) []byte {
	slices.SortStableFunc(d.messages, func(a, b hopMessage) int { return cmp.Compare(a.at, b.at) })
	var packets []capfile.Packet
	sent := map[[2]byte]uint32{}
	for _, m := range d.messages {
		hop, path := [2]byte{m.from, m.to}, byte(0)
		if d.twoPaths && d.random.IntN(2) == 0 {
			path = 100
		}
		route := packet.Route{From: Route(m.to+path, m.from+path, 2905, true).To, To: Route(m.from+path, m.to+path, 2905, true).To}
		p := capfile.Packet{Time: int64(1e18 + m.at), Link: capfile.LinkRaw}
		p.Data = route.AppendSCTP(nil, uint32(m.from)<<8|uint32(m.to), packet.Chunk{TSN: sent[hop], PPID: 3, Payload: M3UA(m.from, m.to, m.sccp)})
		if sent[hop]++; m.from == hlrNode || m.to == hlrNode {
			p.Link = capfile.LinkIPv4
		}
		if m.certain || len(packets) < 24 || d.random.Float64() >= d.loss {
			packets = append(packets, p)
		}
		if d.random.Float64() < d.copies {
			packets = append(packets, p)
		}
	}
	for burst := range slices.Chunk(packets[min(24, len(packets)):], 40) {
		slices.SortStableFunc(burst, func(a, b capfile.Packet) int { return cmp.Compare(b.Link, a.Link) })
	}
	return writePackets(t, packets)
}

func TestADisturbedCaptureGivesNoFalseVerdict(t *testing.T) {
	t.Parallel()
	const subscribers, lateEnough = 150, 60
	for seed := range uint64(48) {
		d := &disturbedNetwork{random: rand.New(rand.NewPCG(15, seed)), translates: seed&1 != 0, segments: seed&2 != 0, twoPaths: seed&4 != 0}
		if seed&8 != 0 {
			d.copies = 0.1
		}
		d.loss = []float64{0, 0.03, 0.2}[seed/16]
		fates := map[string]fate{}
		for i := range subscribers {
			fates[Subscriber(i).IMSI] = d.dialogue(i)
		}
		file := d.capture(t)
		all := transactions(index(t, file))
		if d.loss == 0 && len(all) != subscribers {
			t.Fatalf("seed %d: %d transactions, want %d", seed, len(all), subscribers)
		}
		for _, tx := range all {
			imsi := tx.IMSI
			for text := range strings.SplitSeq(textsOf(tx), "|") {
				if words := strings.Fields(text); len(words) == 3 {
					if imsi = cmp.Or(imsi, words[2]); words[2] != imsi {
						t.Fatalf("seed %d: %s of %s has the text %q", seed, tx.ID, imsi, text)
					}
				}
			}
			truth, known := fates[imsi]
			// Without loss the verdict is exact, except where the capture ends before the timer.
			exact := d.loss == 0 && (truth != silent || tx.Position < lateEnough)
			if known && (tx.Outcome == "ok" || exact) && tx.Outcome != string(truth) {
				t.Fatalf("seed %d: %s is %s, but was %s", seed, tx.ID, tx.Outcome, truth)
			}
			for _, f := range tx.Findings {
				if f.Rule != "no-answer" || truth != silent {
					t.Fatalf("seed %d: %s, which was %s, has the finding %s", seed, tx.ID, truth, f.Text)
				}
			}
		}
	}
}
