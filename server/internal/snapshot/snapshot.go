// Package snapshot copies a flow out of its capture, as its owner saw it. A share link
// is served from that copy alone, so it cannot show anything else, and it judges nothing again.
package snapshot

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/web"
)

var (
	// ErrTooDamaged is the error for a flow whose messages make no transaction once they are alone.
	ErrTooDamaged = errors.New("this transaction is too damaged to be shown apart from its capture")
	// ErrUnreadable is the error for a record that this version did not write.
	ErrUnreadable = errors.New("this link cannot be read; ask its sender for a new one")
)

// Snapshot is a flow apart from its capture.
type Snapshot struct {
	// Packets is a pcapng of its messages. Record holds its legs, verdicts and story, with the frame numbers of Packets.
	Packets, Record []byte
}

// Options says how a snapshot is decoded and masked.
type Options struct {
	dissect.Options
	Masked bool
	dissect.MaskOptions
	// ShowText holds the frames whose rare texts are shown.
	ShowText []int
}

// record is stored as JSON.
type record struct {
	Story explain.Story
	Legs  []storedLeg
}

type storedLeg struct {
	Transaction *allFields
	Messages    []dissect.Message
}

// allFields has no MarshalJSON, whose object leaves fields out.
type allFields dissect.Transaction

// Take copies legs out of a capture. It also gives the texts that the mask hides unless they are chosen.
func Take(
	ctx context.Context, source *dissect.Capture, legs []*dissect.Transaction, options Options,
) (Snapshot, []dissect.RareText, error) {
	var packets bytes.Buffer
	frames, rare, err := isolate(ctx, &packets, source, legs, options)
	if err != nil {
		return Snapshot{}, nil, err
	}
	if options.Masked {
		options.NodeName = nil
	}
	flow, err := readFlow(ctx, packets.Bytes(), options.Options)
	if err != nil {
		return Snapshot{}, nil, err
	}
	adoptVerdicts(flow, legs, frames, options.Masked)
	stored := record{Story: explain.Tell(flow, &flow[0])}
	for _, leg := range flow {
		stored.Legs = append(stored.Legs, storedLeg{(*allFields)(leg.Transaction), leg.Messages})
	}
	text, err := json.Marshal(stored)
	return Snapshot{Packets: packets.Bytes(), Record: text}, rare, err
}

func isolate(
	ctx context.Context, packets *bytes.Buffer, source *dissect.Capture, legs []*dissect.Transaction, options Options,
) (frames []int, rare []dissect.RareText, err error) {
	var positions []int
	for _, leg := range legs {
		positions = append(positions, leg.Position)
	}
	if options.Masked {
		return source.IsolateShowing(ctx, packets, positions, options.MaskOptions, options.ShowText)
	}
	frames, err = source.Isolate(ctx, packets, positions, false)
	return frames, nil, err
}

// index works in memory, so a link needs no disk space to open.
func index(ctx context.Context, packets []byte, options dissect.Options) (*dissect.Capture, error) {
	capture := dissect.NewCapture(bytes.NewReader(packets), options)
	return capture, capture.Index(ctx, bytes.NewReader(packets), nil)
}

// readFlow takes all transactions of the packets for one flow, even if the mask hid the values that joined them.
func readFlow(ctx context.Context, packets []byte, options dissect.Options) (explain.Flow, error) {
	const mostLegs = 16
	capture, err := index(ctx, packets, options)
	if err != nil {
		return nil, err
	}
	first := capture.TransactionAt(0)
	if first == nil {
		return nil, ErrTooDamaged
	}
	first.Legs = nil
	for position := range min(capture.Summary().Transactions, mostLegs) {
		first.Legs = append(first.Legs, position)
	}
	flow, _, err := explain.Load(capture, first)
	return flow, err
}

func (s Snapshot) read() (record, error) {
	var stored record
	if json.Unmarshal(s.Record, &stored) != nil || len(stored.Legs) == 0 {
		return stored, ErrUnreadable
	}
	return stored, nil
}

// Check returns ErrUnreadable for a snapshot that must not be served. Its packets may have an outdated mask.
func (s Snapshot) Check() error {
	_, err := s.read()
	return err
}

// Detail prepares a snapshot for display, at one of its frames. Only that frame's tree is decoded anew.
func (s Snapshot) Detail(ctx context.Context, options dissect.Options, frame string) (*web.Detail, error) {
	stored, err := s.read()
	if err != nil {
		return nil, err
	}
	capture, err := index(ctx, s.Packets, options)
	if err != nil {
		return nil, err
	}
	var flow explain.Flow
	for _, leg := range stored.Legs {
		flow = append(flow, explain.Leg{Transaction: (*dissect.Transaction)(leg.Transaction), Messages: leg.Messages})
	}
	return web.NewDetail(capture, flow, &flow[0], stored.Story, frame)
}
