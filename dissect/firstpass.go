package dissect

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"golang.org/x/sys/cpu"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/model"
	"starhash/internal/capture/capfile"
)

// firstPass reads a capture in order, and keeps all state between frames.
type firstPass struct {
	decoder
	// correlator is nil unless transactions are asked for. The feed's batches then hold only what a scan attaches.
	feed       *correlate.Feed
	correlator *correlate.Correlator
	reader     *capfile.Reader
	sorter     *capfile.Sorter
	// streaming and limit are those of passOptions.
	streaming bool
	limit     int
	inheritance
	// What follows changes with each frame.
	_ cpu.CacheLinePad
	// packet is the one at hand, number its place in the file, and frames counts those decoded.
	packet         capfile.Packet
	number, frames uint32
	// complete counts the frames from the first on that are all decoded. Others may have overtaken some.
	complete         uint32
	first            int64
	earliest, latest int64
	bytes            int64
	// skipped tells that a decoder panicked on the frame at hand.
	skipped bool
	// damage is set by read, which runs outside a Capture's lock, and becomes a warning in finish.
	damage   string
	warnings []string
}

// passOptions says what a first pass does beyond decoding.
type passOptions struct {
	Options
	wanted                field.Set
	indexing, correlating bool
	// showsFaults tells that each frame's faults are read, and not only those of transactions.
	showsFaults bool
	// streaming tells that someone waits for each result, so that packets must not be held for long.
	streaming bool
	// limit is Query.Limit.
	limit int
	// panics is made anew if it is nil.
	panics *panicLog
}

func newFirstPass(r io.Reader, options passOptions) (*firstPass, error) {
	p := &firstPass{streaming: options.streaming, limit: options.limit}
	err := p.init(options.Options, options.wanted, cmp.Or(options.panics, new(panicLog)))
	if err != nil {
		return nil, err
	}
	if p.reader, err = capfile.NewReader(r); err != nil {
		return nil, err
	}
	limits := capfile.SortLimits{Bytes: 16 << 20}
	if options.streaming {
		limits.Wait = 2 * time.Second
	}
	p.sorter = capfile.NewSorter(p.reader, limits)
	p.State, p.Parameters = decode.NewState(options.indexing), new(field.Memo[model.Facts])
	p.Skims = !options.showsFaults
	if options.correlating {
		p.correlator = correlate.New(options.indexing)
		p.correlator.OnPanic = p.panics.record
		p.feed = correlate.NewFeed(&p.Context)
	} else {
		p.feed = &correlate.Feed{Batch: new(correlate.Batch)}
	}
	return p, nil
}

// read fetches the next packet, and gives false at the end of what can be read.
func (p *firstPass) read(ctx context.Context) (more bool, err error) {
	const mostFrames = 1<<32 - 1<<20 // the sorter may be some way ahead
	if p.frames%1024 == 0 && ctx.Err() != nil {
		return false, ctx.Err()
	}
	if p.atLimit() {
		return false, nil
	}
	if p.frames == mostFrames {
		p.damage = "the capture has more frames than can be numbered; the rest was not read"
		return false, nil
	}
	if p.number, err = p.sorter.Next(&p.packet); err == nil {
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

func (p *firstPass) atLimit() bool { return p.limit > 0 && int(p.complete) >= p.limit }

// decode reads the packet that read fetched.
func (p *firstPass) decode() {
	when := p.packet.Time
	if p.frames++; p.frames == 1 {
		p.first, p.earliest, p.latest = p.sorter.FirstTime, when, when
	}
	p.earliest, p.latest, p.bytes = min(p.earliest, when), max(p.latest, when), max(p.bytes, p.packet.Offset+int64(len(p.packet.Data)))
	p.complete = p.sorter.Complete()
	if p.packet.Carried != nil || p.State.Copying() {
		p.inherit()
	}
	b := p.begin(p.number, &p.packet, nil)
	if p.correlator != nil {
		p.feed.Tick()
	}
	p.skipped = !p.decodeFrame(&p.packet, b, p.first)
	if slices.ContainsFunc(p.Faults, field.Fault.IsMalformed) {
		p.Lose(model.LostDamaged)
	}
	if p.State.Copying() && p.frames == p.copies {
		p.endCopies()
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
