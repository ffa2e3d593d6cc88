package dissect

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/mask"
	"starhash/dissect/internal/rule"
	"starhash/internal/screen"
)

var maskFields = sync.OnceValue(field.ForMask)

// maskJob decodes PDUs as a capture of their own, so it judges exactly what a reader of the result can see.
type maskJob struct {
	pdus     []isolatedPDU
	messages []mask.Message
	reader   *reader
}

// newMaskJob also has each flow learn what was typed in it.
func (c *Capture) newMaskJob(ctx context.Context, pdus []isolatedPDU) (*maskJob, error) {
	var file bytes.Buffer
	if err := wrap(&file, pdus); err != nil {
		return nil, err
	}
	alone := NewCapture(bytes.NewReader(file.Bytes()), c.options)
	if err := alone.Index(ctx, bytes.NewReader(file.Bytes()), nil); err != nil {
		return nil, err
	}
	job := &maskJob{pdus, describeForMask(alone), alone.newReader(maskFields())}
	return job, job.each(ctx, func(_ int, message mask.Message) { message.Flow.Learn(message) })
}

// each decodes the PDUs in turn, and visits each with its index.
func (j *maskJob) each(ctx context.Context, visit func(int, mask.Message)) error {
	for i, message := range j.messages {
		if err := errors.Join(ctx.Err(), j.reader.decode(uint32(i+1))); err != nil {
			return err
		}
		message.Tree = &j.reader.Tree
		visit(i, message)
	}
	return nil
}

// apply masks the PDUs in place.
func (j *maskJob) apply(ctx context.Context, kept map[screen.Screen]bool) error {
	for i := range j.pdus {
		clear(j.pdus[i].Data)
	}
	masker := mask.Masker{Screens: kept}
	return j.each(ctx, func(i int, message mask.Message) {
		copies := masker.Apply(message)
		copy(j.pdus[i].Data, copies[0][j.pdus[i].at:])
		if len(j.reader.Joins) != 1 {
			return
		}
		// Segments were zeros as they passed. Now that their message is masked, each gets its share of it.
		rest := copies[1]
		for _, piece := range j.reader.Joins[0].Pieces {
			holder := &j.pdus[piece.Frame-1]
			if at := int(piece.Offset) - holder.at; at >= 0 && at <= len(holder.Data) {
				copy(holder.Data[at:], rest[:piece.Length])
			}
			rest = rest[piece.Length:]
		}
	})
}

// describeForMask gives the flow and the sender of each frame, in a capture that has one PDU a frame.
func describeForMask(c *Capture) []mask.Message {
	messages, flows := make([]mask.Message, c.index.FrameCount), map[uint32]*mask.Flow{}
	for position := range c.index.TransactionCount {
		t := c.at(position)
		if flows[t.Head().Position] == nil {
			flows[t.Head().Position] = new(mask.Flow)
		}
		flow := flows[t.Head().Position]
		if slices.ContainsFunc(t.Findings, func(f correlate.Finding) bool { return f.Rule == rule.InterworkingChanged }) {
			flow.KeepDifferences = true
		}
		for _, sighting := range t.Sightings {
			messages[sighting.Frame-1] = mask.Message{Flow: flow, FromNetwork: sighting.Forward != t.ByMS}
		}
	}
	for i := range messages {
		if messages[i].Flow == nil {
			messages[i].Flow = new(mask.Flow)
		}
	}
	return messages
}
