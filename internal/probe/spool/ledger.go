package spool

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"time"

	"starhash/internal/probe/delivery"
)

const (
	// ledgerSize holds the fullest ledger. The file always has this size, so that it can be overwritten on a full disk.
	ledgerSize = 8 << 10
	maxRuns    = 48
)

// ledger is what the batches themselves cannot tell: which of them should be there, and when nothing was captured.
type ledger struct {
	// Runs lists the series that have batches in the spool, the oldest first.
	Runs []run `json:"runs"`
	// Covered is the time before which every packet was spooled or counted, and Ending why that is not later.
	Covered   time.Time         `json:"covered"`
	Ending    Ending            `json:"ending"`
	Uncovered []delivery.Period `json:"uncovered"`

	file *os.File
}

// run counts the packets of a series.
type run struct {
	Series       uint64 `json:"series"`
	Spooled      int64  `json:"spooled"`
	Acknowledged int64  `json:"acknowledged"`
}

// openLedger takes a file that is new or damaged for an empty ledger.
func openLedger(path string) (*ledger, error) {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_RDWR, 0o600)
	if err != nil {
		return nil, err
	}
	l := &ledger{file: file}
	if json.NewDecoder(file).Decode(l) != nil {
		*l = ledger{file: file}
	}
	return l, nil
}

// save may fail: the ledger is then saved with its next change.
func (l *ledger) save() {
	text, _ := json.Marshal(l) // its times are from the clock, or were read as JSON
	_, _ = l.file.WriteAt(fmt.Appendf(nil, "%-*s\n", ledgerSize-1, text), 0)
}

func (l *ledger) sync() { _ = l.file.Sync() }

func (l *ledger) noteSpooled(b delivery.Batch) {
	if len(l.Runs) == 0 || l.Runs[len(l.Runs)-1].Series != b.Series {
		l.Runs = append(l.Runs, run{Series: b.Series, Acknowledged: b.First})
		l.Runs = l.Runs[max(len(l.Runs)-maxRuns, 0):]
	}
	l.Runs[len(l.Runs)-1].Spooled = b.First + int64(b.Packets)
}

// noteAcknowledged returns the packets that should have come before a batch. The receiver counts
// those between two batches of a series by their numbers. It knows nothing of the others.
func (l *ledger) noteAcknowledged(b delivery.Batch) (between, others int64) {
	at := slices.IndexFunc(l.Runs, func(r run) bool { return r.Series == b.Series })
	if at < 0 {
		return 0, 0
	}
	others = l.writeOff(at)
	r := &l.Runs[0]
	skipped := max(b.First-r.Acknowledged, 0)
	if r.Acknowledged > 0 {
		between = skipped
	} else {
		others += skipped
	}
	r.Acknowledged = max(r.Acknowledged, b.First+int64(b.Packets))
	return between, others
}

// writeOff forgets the oldest runs, and returns the packets of theirs that never came out of the spool.
func (l *ledger) writeOff(runs int) (lost int64) {
	for _, r := range l.Runs[:runs] {
		lost += max(r.Spooled-r.Acknowledged, 0)
	}
	l.Runs = l.Runs[runs:]
	return lost
}
