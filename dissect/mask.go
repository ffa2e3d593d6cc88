package dissect

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/netip"
	"slices"
	"strconv"
	"sync"

	"starhash/dissect/internal/correlate"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/mask"
	"starhash/dissect/internal/rule"
	"starhash/internal/capture/packet"
)

// MaskOptions says what IsolateMasked hides beyond the usual.
type MaskOptions struct {
	// HideText hides the wording of the network's texts too, since names in them cannot be recognised.
	HideText bool
}

// IsolateMasked is Isolate for packets that are to be shared. Every byte is
// hidden unless it is known to be public. Identities, numbers and IP addresses
// get pseudonyms, so that distinct ones stay distinct. Of what the subscriber
// typed only the service code stays. The network's texts keep their wording,
// but no digits, and nothing that repeats what was typed.
func (c *Capture) IsolateMasked(ctx context.Context, w io.Writer, positions []int, options MaskOptions) (frames []int, err error) {
	pdus, frames, err := c.isolate(positions)
	if err != nil {
		return nil, err
	}
	renameHosts(pdus)
	if err := c.maskPDUs(ctx, pdus, options); err != nil {
		return nil, err
	}
	return frames, wrap(w, pdus)
}

// renameHosts replaces IP addresses by reserved ones, and probes' names by numbers.
func renameHosts(pdus []isolatedPDU) {
	hosts, probes := map[netip.Addr]netip.Addr{}, map[string]string{"": ""}
	host := func(end netip.AddrPort) netip.AddrPort {
		if !end.Addr().IsValid() {
			return end
		}
		if _, known := hosts[end.Addr()]; !known {
			hosts[end.Addr()] = reservedAddress(len(hosts)+1, end.Addr().IsMulticast())
		}
		return netip.AddrPortFrom(hosts[end.Addr()], end.Port())
	}
	for i := range pdus {
		pdu := &pdus[i]
		if _, known := probes[pdu.packet.Probe]; !known {
			probes[pdu.packet.Probe] = "probe " + strconv.Itoa(len(probes))
		}
		pdu.route, pdu.packet.Probe = packet.Route{From: host(pdu.route.From), To: host(pdu.route.To)}, probes[pdu.packet.Probe]
	}
}

// reservedAddress gives the nth address for documentation (RFC 5737, RFC 5771), and past those one for benchmarks (RFC 2544).
func reservedAddress(n int, multicast bool) netip.Addr {
	switch high, low := byte(n>>8), byte(n); {
	case multicast:
		return netip.AddrFrom4([4]byte{233, 252, high, low})
	case n < 255:
		return netip.AddrFrom4([4]byte{192, 0, 2, low})
	default:
		return netip.AddrFrom4([4]byte{198, 18, high, low})
	}
}

var maskFields = sync.OnceValue(field.ForMask)

// maskPDUs decodes the PDUs as a capture of their own, so it judges exactly what a reader of the result can see.
func (c *Capture) maskPDUs(ctx context.Context, pdus []isolatedPDU, options MaskOptions) error {
	var file bytes.Buffer
	if err := wrap(&file, pdus); err != nil {
		return err
	}
	alone := NewCapture(bytes.NewReader(file.Bytes()), c.options)
	if err := alone.Index(ctx, bytes.NewReader(file.Bytes()), nil); err != nil {
		return err
	}
	messages, r := describeForMask(alone), alone.newReader(maskFields())
	each := func(visit func(pdu *isolatedPDU, message mask.Message)) error {
		for i, message := range messages {
			if err := errors.Join(ctx.Err(), r.decode(uint32(i+1))); err != nil {
				return err
			}
			message.Tree = &r.Tree
			visit(&pdus[i], message)
		}
		return nil
	}
	if err := each(func(_ *isolatedPDU, message mask.Message) { message.Flow.Learn(message) }); err != nil {
		return err
	}
	for i := range pdus {
		clear(pdus[i].Data)
	}
	masker := mask.Masker{HideText: options.HideText}
	return each(func(pdu *isolatedPDU, message mask.Message) {
		copies := masker.Apply(message)
		copy(pdu.Data, copies[0][pdu.at:])
		if len(r.Joins) != 1 {
			return
		}
		// Segments were zeros as they passed. Now that their message is masked, each gets its share of it.
		rest := copies[1]
		for _, piece := range r.Joins[0].Pieces {
			holder := &pdus[piece.Frame-1]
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
