package dissect

import (
	"context"
	"errors"
	"hash/crc32"
	"io"
	"slices"
	"time"

	"starhash/dissect/internal/component"
	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/field"
	"starhash/dissect/internal/pass"
	"starhash/dissect/internal/transport"
	"starhash/internal/capture/capfile"
)

// Options says how a capture is decoded. The zero value detects everything.
type Options struct {
	// DecodeAs holds rules for what detection cannot tell, such as
	// "tcp.port==5001,ipa", "udp.port==9000,gsmtap", "sctp.port==3000,m3ua",
	// "sctp.ppid==0,m2pa", "sccp.ssn==200,map" or "mtp3,ansi".
	DecodeAs []string
}

// Validate reports the first rule that cannot be read.
func (o Options) Validate() error {
	_, err := pass.ParseSettings(o.DecodeAs)
	return err
}

// decoder decodes frames, in the first pass or alone.
type decoder struct {
	pass.Context
	transport.Decoder
	probe string
}

func (d *decoder) begin(number uint32, p *capfile.Packet, notes []byte) []byte {
	if p.Probe != d.probe {
		d.probe, d.Probe = p.Probe, crc32.ChecksumIEEE([]byte(p.Probe))>>1
	}
	d.Excerpt = p.Excerpt
	return d.Begin(number, p.Time, p.Data, notes)
}

// firstPass reads a capture in order, and keeps all state between frames.
type firstPass struct {
	decoder
	// feed and correlator are nil unless transactions are asked for.
	feed             *correlate.Feed
	correlator       *correlate.Correlator
	reader           *capfile.Reader
	packet           capfile.Packet
	frames           uint32
	first            int64
	earliest, latest int64
	bytes            int64
	// damage is set by read, which runs outside a Capture's lock, and becomes a warning in finish.
	damage   string
	warnings []string
}

func newFirstPass(r io.Reader, options Options, indexing, correlating bool) (*firstPass, error) {
	settings, err := pass.ParseSettings(options.DecodeAs)
	if err != nil {
		return nil, err
	}
	p := new(firstPass)
	if p.reader, err = capfile.NewReader(r); err != nil {
		return nil, err
	}
	p.Settings, p.State, p.Parameters = settings, pass.NewState(indexing), new(field.Memo[component.Values])
	p.SS7.Remember()
	if correlating {
		p.correlator = correlate.New(indexing)
		p.feed = correlate.NewFeed(&p.Context, func() {
			p.correlator.TakeUp(p.feed.Batch)
			p.feed.Batch.Empty()
		})
	}
	return p, nil
}

// read fetches the next packet, and gives false at the end of what can be read.
func (p *firstPass) read(ctx context.Context) (more bool, err error) {
	const mostFrames = 1<<32 - 2
	if p.frames%1024 == 0 && ctx.Err() != nil {
		return false, ctx.Err()
	}
	if p.frames == mostFrames {
		p.damage = "the capture has more frames than can be numbered; the rest was not read"
		return false, nil
	}
	if err = p.reader.Next(&p.packet); err == nil {
		return true, nil
	}
	if damage, ok := errors.AsType[*capfile.DamageError](err); ok {
		p.damage = damage.Error()
		return false, nil
	}
	if errors.Is(err, io.EOF) {
		return false, nil
	}
	return false, err
}

// advance decodes the packet that read fetched, and correlates it.
func (p *firstPass) advance() {
	if p.decode(); p.feed != nil {
		p.feed.CatchUp()
	}
}

func (p *firstPass) decode() {
	when := p.packet.Time
	if p.frames++; p.frames == 1 {
		p.first, p.earliest, p.latest = when, when, when
	}
	p.earliest, p.latest, p.bytes = min(p.earliest, when), max(p.latest, when), p.packet.Offset+int64(len(p.packet.Data))
	b := p.begin(p.frames, &p.packet, nil)
	if p.feed != nil {
		p.feed.Tick()
	}
	p.Decode(&p.Context, &p.packet, b, p.first)
	if slices.ContainsFunc(p.Faults, field.Fault.IsMalformed) {
		p.Lose(pass.LostDamaged)
	}
}

func (p *firstPass) finish() {
	if p.damage != "" {
		p.warnings = append(p.warnings, p.damage)
	}
	if p.State.Finish(); p.correlator != nil {
		p.correlator.Finish(p.State)
	}
}

func utc(nanoseconds int64) time.Time { return time.Unix(0, nanoseconds).UTC() }
