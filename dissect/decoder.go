package dissect

import (
	"hash/crc32"

	"golang.org/x/sys/cpu"

	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/proto/link"
	"starhash/internal/capture/capfile"
)

// decoder decodes frames, in the first pass or in a replay. It serves one goroutine.
type decoder struct {
	decode.Context
	// A scan reads what follows on another core, which must not take away the line that each frame writes.
	_      cpu.CacheLinePad
	panics *panicLog
	probe  string
	// derived holds the derivations of the wanted fields.
	derived []*derivation
}

func (d *decoder) init(options Options, wanted field.Set, panics *panicLog) (err error) {
	if d.Want(wanted); wanted != nil {
		d.derived = derivationsOf(d.Wants)
	}
	d.panics = panics
	d.Protocols, err = options.registry()
	return err
}

// begin starts a frame, and gives its bytes for decodeFrame.
func (d *decoder) begin(number uint32, p *capfile.Packet, notes []byte) []byte {
	if p.Probe != d.probe {
		d.probe, d.Probe = p.Probe, crc32.ChecksumIEEE([]byte(p.Probe))>>1
	}
	d.Excerpt, d.Verdicts = p.Excerpt, p.Verdicts
	return d.Begin(number, p.Time, p.Data, notes)
}

// decodeFrame reads the frame that was begun. If a decoder panics, the frame is left undecoded, and it gives false.
func (d *decoder) decodeFrame(p *capfile.Packet, b []byte, firstTime int64) bool {
	if d.panics.guard(d.Frame, func() {
		link.Decode(&d.Context, p, b, firstTime)
		d.End()
	}) {
		d.deriveOfFrame()
		return true
	}
	d.skipFrame(p, firstTime)
	return false
}

// planTree draws the tree of the frame at hand. If that panics, the plan is left empty.
func (d *decoder) planTree(plan *treePlan) {
	if !d.panics.guard(d.Frame, func() { plan.draw(d.Items) }) {
		*plan = treePlan{}
	}
}

// skipFrame shows the frame at hand as bare bytes.
func (d *decoder) skipFrame(p *capfile.Packet, firstTime int64) {
	b := d.Reset(p.Data)
	d.Joins = d.Joins[:0]
	link.DescribeFrame(&d.Context, p, b, firstTime)
	d.AddAny(field.Data, b)
	d.deriveOfFrame()
}
