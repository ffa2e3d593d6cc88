package shares

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"strconv"
	"time"

	"starhash/dissect"
	"starhash/internal/report/explain"
	"starhash/server/internal/collection"
	"starhash/server/internal/httpx"
	"starhash/server/internal/store"
	"starhash/web"
)

// storedFinding is a finding made on the whole capture. It is stored because the snapshot
// alone may not be enough to make it again. Its Frame is a frame number of the snapshot.
type storedFinding struct {
	Interface string          `json:"interface"`
	Finding   dissect.Finding `json:"finding"`
	// Waited is set on the finding no-answer, if the answer never came. Where a
	// protocol's own timer ended the wait, there is no finding, and Finding has only a Frame.
	Waited time.Duration `json:"waited,omitempty"`
}

// TakeSnapshot copies a transaction or its flow out of a capture.
// A link is served from this copy alone, so it cannot show anything else. The texts are those that its owner can choose to show.
func TakeSnapshot(ctx context.Context, c collection.Capture, t *dissect.Transaction, options Options) (store.Snapshot, []dissect.RareText, error) {
	if err := options.Check(); err != nil {
		return store.Snapshot{}, nil, err
	}
	positions := []int{t.Position}
	if options.Flow {
		positions = t.Legs
	}
	var findings []storedFinding
	for _, position := range positions {
		leg := c.TransactionAt(position)
		for _, f := range leg.Findings {
			stored := storedFinding{Interface: leg.Interface, Finding: f}
			if f.Rule == "no-answer" && leg.Outcome == "unanswered" {
				stored.Waited = leg.Waited
			}
			findings = append(findings, stored)
		}
		if leg.Outcome == "unanswered" && leg.Waited > 0 && leg.Interface == "ims" {
			findings = append(findings, storedFinding{leg.Interface, dissect.Finding{Frame: leg.Frames[0]}, leg.Waited})
		}
	}
	return isolate(ctx, c.Capture, positions, findings, options, c.Stored.DecodeAs)
}

// maskAgain puts a snapshot through the current mask.
func maskAgain(ctx context.Context, old store.Snapshot) (store.Snapshot, error) {
	index, findings, err := load(ctx, old, nil)
	if err != nil {
		return store.Snapshot{}, err
	}
	masked, _, err := isolate(ctx, index, allPositions(index.Summary().Transactions), findings, Options{Masked: true}, old.DecodeAs)
	return masked, err
}

// isolate makes a snapshot's packets and findings.
func isolate(
	ctx context.Context, index *dissect.Capture, positions []int, findings []storedFinding, options Options, decodeAs []string,
) (snapshot store.Snapshot, rare []dissect.RareText, err error) {
	var packets bytes.Buffer
	var frames []int
	if options.Masked {
		mask := dissect.MaskOptions{HideText: options.HideText}
		frames, rare, err = index.IsolateShowing(ctx, &packets, positions, mask, options.ShowText)
	} else {
		frames, err = index.Isolate(ctx, &packets, positions, false)
	}
	if errors.Is(err, dissect.ErrTooLong) {
		return snapshot, nil, httpx.Errorf(http.StatusRequestEntityTooLarge, "%v; export it instead", err)
	} else if err != nil {
		return snapshot, nil, err
	}
	snapshot = store.Snapshot{Mask: maskOf(options, rare), DecodeAs: decodeAs, Packets: packets.Bytes()}
	snapshot.Findings, err = json.Marshal(renumber(findings, frames))
	return snapshot, rare, err
}

func maskOf(options Options, rare []dissect.RareText) store.Mask {
	switch {
	case !options.Masked:
		return store.Unmasked
	case options.HideText:
		return store.TextHidden
	case slices.ContainsFunc(rare, func(text dissect.RareText) bool { return text.Shown }):
		return store.TextShown
	}
	return store.Masked
}

// renumber points findings at the packets of a copy, given the frame that each packet came from.
// A finding whose frame was not copied gets frame 0. Byte ranges do not carry over.
func renumber(findings []storedFinding, sourceFrames []int) []storedFinding {
	renumbered := make([]storedFinding, len(findings))
	for i, f := range findings {
		f.Finding.Frame, f.Finding.Offset, f.Finding.Length = slices.Index(sourceFrames, f.Finding.Frame)+1, 0, 0
		renumbered[i] = f
	}
	return renumbered
}

// load indexes a snapshot in memory, so a link needs no disk space to open.
func load(ctx context.Context, snapshot store.Snapshot, nodeName func(string) string) (*dissect.Capture, []storedFinding, error) {
	index := dissect.NewCapture(bytes.NewReader(snapshot.Packets), dissect.Options{DecodeAs: snapshot.DecodeAs, NodeName: nodeName})
	if err := index.Index(ctx, bytes.NewReader(snapshot.Packets), nil); err != nil {
		return nil, nil, err
	}
	if index.Summary().Transactions == 0 {
		return nil, nil, httpx.Errorf(http.StatusUnprocessableEntity, "this transaction is too damaged to be shown apart from its capture")
	}
	var findings []storedFinding
	err := json.Unmarshal(snapshot.Findings, &findings)
	return index, findings, err
}

// Detail prepares a snapshot for display, at the frame that the request asks for. Only an unmasked one gets the nodes' names.
func (s *Service) Detail(r *http.Request, snapshot store.Snapshot) (*web.Detail, error) {
	const maxLegs = 16
	var nodeName func(string) string
	if snapshot.Mask == store.Unmasked {
		nodeName = s.store.NodeNames().Name
	}
	index, findings, err := load(r.Context(), snapshot, nodeName)
	if err != nil {
		return nil, err
	}
	// All of a snapshot's transactions are one flow, even if the mask hid the values that joined them.
	first := index.TransactionAt(0)
	first.Legs = allPositions(min(index.Summary().Transactions, maxLegs))
	flow, leg, err := explain.Load(index, first)
	if err != nil {
		return nil, err
	}
	restoreVerdicts(flow, findings)
	query := r.URL.Query()
	detail, err := web.NewDetail(index, flow, leg, query.Get("frame"))
	if err != nil {
		return nil, err
	}
	detail.FrameLink = func(frame int) string {
		query.Set("frame", strconv.Itoa(frame))
		query.Del("field")
		return "?" + query.Encode()
	}
	return detail, nil
}

// restoreVerdicts gives a flow what only the whole capture could prove: its findings, and that
// an answer never came. How long any other request waited is unknown, because the snapshot ends with it.
func restoreVerdicts(flow explain.Flow, findings []storedFinding) {
	for _, leg := range flow {
		leg.Findings = nil
		var waited time.Duration
		for _, f := range findings {
			if f.Interface != leg.Interface {
				continue
			}
			if waited = max(waited, f.Waited); f.Finding.Rule != "" {
				leg.Findings = append(leg.Findings, f.Finding)
			}
		}
		switch {
		case waited > 0:
			markUnanswered(flow, leg.Transaction, waited)
		case leg.Outcome == "open":
			leg.Waited = 0
		}
	}
}

func markUnanswered(flow explain.Flow, t *dissect.Transaction, waited time.Duration) {
	t.Outcome, t.Answer, t.Waited = "unanswered", "No answer", waited
	t.FailedAt, t.FailedFrame = t.WaitingFor, t.Frames[len(t.Frames)-1]
	for i := range t.Operations {
		if o := &t.Operations[i]; o.Outcome == "unknown" && o.InvokeFrame != 0 {
			o.Outcome = "unanswered"
		}
	}
	for _, leg := range flow {
		if leg.FlowOutcome == "open" || leg.FlowOutcome == "ok" {
			leg.FlowOutcome, leg.Verdict = "unanswered", "unanswered"
		}
	}
}

func allPositions(count int) []int {
	positions := make([]int, count)
	for i := range positions {
		positions[i] = i
	}
	return positions
}
