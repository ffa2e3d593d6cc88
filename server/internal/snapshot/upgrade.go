package snapshot

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"time"

	"starhash/dissect"
	"starhash/internal/capture/capfile"
	"starhash/internal/verdict"
)

// Outdated is a snapshot as the first two releases stored it: packets, and a list of findings in place of a record.
type Outdated struct {
	capture *dissect.Capture
	legs    []*dissect.Transaction
}

// outdatedFinding has a frame number of the snapshot.
type outdatedFinding struct {
	Interface string          `json:"interface"`
	Finding   dissect.Finding `json:"finding"`
	// Waited is set if an answer never came. Where a protocol's own timer ended the wait, Finding has no Rule.
	Waited time.Duration `json:"waited"`
}

// ReadOutdated reads one.
func ReadOutdated(ctx context.Context, packets, findings []byte, options dissect.Options) (*Outdated, error) {
	var stored []outdatedFinding
	if err := json.Unmarshal(findings, &stored); err != nil {
		return nil, err
	}
	capture, err := index(ctx, packets, options)
	if err != nil {
		return nil, err
	}
	old := &Outdated{capture: capture}
	for position := range capture.Summary().Transactions {
		old.legs = append(old.legs, capture.TransactionAt(position))
	}
	if len(old.legs) == 0 {
		return nil, ErrTooDamaged
	}
	for _, leg := range old.legs {
		old.restoreVerdict(leg, stored)
	}
	return old, nil
}

// restoreVerdict gives a leg its findings, and says if its answer never came. How long any other request waited was not stored.
func (old *Outdated) restoreVerdict(leg *dissect.Transaction, stored []outdatedFinding) {
	leg.Findings = nil
	var waited time.Duration
	for _, f := range stored {
		if f.Interface != leg.Interface {
			continue
		}
		waited = max(waited, f.Waited)
		if f.Finding.Rule != "" {
			leg.Findings = append(leg.Findings, f.Finding)
		}
	}
	if waited > 0 {
		old.markUnanswered(leg, waited)
	} else if leg.Outcome == "open" {
		leg.Waited = 0
	}
}

func (old *Outdated) markUnanswered(t *dissect.Transaction, waited time.Duration) {
	t.Outcome, t.Waited = "unanswered", waited
	t.FailedAt, t.FailedFrame = t.WaitingFor, t.Frames[len(t.Frames)-1]
	for i := range t.Operations {
		if o := &t.Operations[i]; o.Outcome == "unknown" && o.InvokeFrame != 0 {
			o.Outcome = "unanswered"
		}
	}
	for _, leg := range old.legs {
		if leg.FlowOutcome == "open" || leg.FlowOutcome == "ok" {
			leg.FlowOutcome, leg.Verdict = "unanswered", "unanswered"
		}
	}
}

// Upgrade makes a snapshot of today. If it is masked, only the texts that keeps accepts stay readable.
func (old *Outdated) Upgrade(ctx context.Context, options Options, keeps func(masked string) bool) (Snapshot, error) {
	upgraded, rare, err := Take(ctx, old.capture, old.legs, options)
	for _, text := range rare {
		if keeps(text.Text) {
			options.ShowText = append(options.ShowText, text.Frame)
		}
	}
	if len(options.ShowText) > 0 {
		upgraded, _, err = Take(ctx, old.capture, old.legs, options)
	}
	if err != nil {
		return Snapshot{}, err
	}
	return upgraded.withSilencesStated()
}

// withSilencesStated adds the packet comments that a snapshot gets from a whole capture, and so not from an outdated one.
func (s Snapshot) withSilencesStated() (Snapshot, error) {
	stored, err := s.read()
	if err != nil {
		return s, err
	}
	comments := map[int]string{}
	for _, leg := range stored.Legs {
		if t := leg.Transaction; t.Outcome == "unanswered" {
			said := verdict.Stated{Flow: t.Verdict, Leg: t.Outcome, Waited: t.Waited}
			comments[leg.Messages[0].Frame] = said.Comment()
		}
	}
	in, err := capfile.NewReader(bytes.NewReader(s.Packets))
	if err != nil {
		return s, err
	}
	var packets bytes.Buffer
	out, err := capfile.NewWriter(&packets)
	var p capfile.Packet
	for frame := 1; err == nil && in.Next(&p) == nil; frame++ {
		p.Verdicts = cmp.Or(comments[frame], p.Verdicts)
		err = out.Write(&p)
	}
	return Snapshot{Packets: packets.Bytes(), Record: s.Record}, err
}
