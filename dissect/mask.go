package dissect

import (
	"context"
	"io"
	"net/netip"
	"slices"
	"strconv"

	"starhash/dissect/internal/mask"
	"starhash/internal/capture/packet"
	"starhash/internal/screen"
)

// MaskOptions says what IsolateMasked hides beyond the usual.
type MaskOptions struct {
	// HideText hides the wording of public screens too.
	HideText bool
}

// RareText is a text of the network that the mask hides whole, because it may be personal:
// the capture does not show that three different subscribers were sent its wording.
type RareText struct {
	// Frame is the first of the selected transactions that holds it. Several in one frame count as one.
	Frame int
	// Text is how it reads if it is shown, which is without its digits and without anything that was typed.
	Text  string
	Shown bool
}

// IsolateMasked is Isolate for packets that are to be shared. Every byte is
// hidden unless it is known to be public. Identities, numbers and IP addresses
// get pseudonyms, so that distinct ones stay distinct. Of what the subscriber
// typed only the service code stays. A text of the network is hidden whole
// unless it is a public screen, which three different subscribers of the capture
// were sent. That keeps its wording, but no digits, and nothing that repeats what was typed.
func (c *Capture) IsolateMasked(ctx context.Context, w io.Writer, positions []int, options MaskOptions) (frames []int, err error) {
	frames, _, err = c.IsolateShowing(ctx, w, positions, options, nil)
	return frames, err
}

// IsolateShowing is IsolateMasked that lists the rare texts, and treats those in the frames of show like
// public screens, on every leg. Other frames in show have no effect. With HideText, no text is listed or shown.
func (c *Capture) IsolateShowing(
	ctx context.Context, w io.Writer, positions []int, options MaskOptions, show []int,
) (frames []int, rare []RareText, err error) {
	pdus, frames, err := c.isolate(positions)
	if err != nil {
		return nil, nil, err
	}
	renameHosts(pdus)
	job, err := c.newMaskJob(ctx, pdus)
	if err != nil {
		return nil, nil, err
	}
	var kept map[screen.Screen]bool
	if !options.HideText {
		kept, rare, err = c.chooseScreens(ctx, job, frames, show)
		if err != nil {
			return nil, nil, err
		}
	}
	if err := job.apply(ctx, kept); err != nil {
		return nil, nil, err
	}
	return frames, rare, wrap(w, pdus)
}

// chooseScreens gives those whose wording stays. frames holds the frame that each PDU came from.
func (c *Capture) chooseScreens(
	ctx context.Context, job *maskJob, frames, show []int,
) (kept map[screen.Screen]bool, rare []RareText, err error) {
	var screens []screen.Screen
	firsts, chosen := map[screen.Screen]RareText{}, map[screen.Screen]bool{}
	show = slices.Sorted(slices.Values(show))
	err = job.each(ctx, func(i int, message mask.Message) {
		_, asked := slices.BinarySearch(show, frames[i])
		for _, wording := range mask.Wordings(message) {
			chosen[wording.Screen] = chosen[wording.Screen] || asked
			if _, known := firsts[wording.Screen]; !known {
				firsts[wording.Screen] = RareText{Frame: frames[i], Text: wording.Masked}
				screens = append(screens, wording.Screen)
			}
		}
	})
	if err != nil {
		return nil, nil, err
	}
	kept, err = c.publicScreens(ctx, screens)
	if err != nil {
		return nil, nil, err
	}
	for _, s := range screens {
		if kept[s] {
			continue
		}
		text := firsts[s]
		text.Shown, kept[s] = chosen[s], chosen[s]
		if last := len(rare) - 1; last >= 0 && rare[last].Frame == text.Frame && rare[last].Shown == text.Shown {
			rare[last].Text += "\n" + text.Text
		} else {
			rare = append(rare, text)
		}
	}
	return kept, rare, nil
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
