// Package delivery is the format in which probes spool and send packets. docs/probes.md describes it.
//
// A probe numbers its packets and sends each batch until it is acknowledged, so a batch may arrive
// twice. The receiver keeps the next number that it expects, and thereby takes each packet once.
package delivery

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"
)

const (
	magic = "SHD1"
	// MaxBatchBytes bounds the batches of a delivery, so that it fits NATS's default limit of 1 MiB.
	MaxBatchBytes = 900 << 10
	// MaxSize bounds a whole delivery.
	MaxSize = 1000 << 10
	// MaxUnpacked bounds the batches of a delivery after decompression.
	MaxUnpacked = 4 << 20
	// MaxUncovered bounds the periods in a report.
	MaxUncovered = 16
	// DefaultSite is the site of a probe that names none.
	DefaultSite = "default"
)

// ErrMalformed is the error for bytes that are no delivery or no batch.
var ErrMalformed = errors.New("this is not what `starhash probe` sends, or it is damaged or from a newer starhash")

// Report is what a probe says of itself with each delivery.
type Report struct {
	Site string `json:"site"`
	// Sent is the probe's time as it sends.
	Sent time.Time `json:"sent"`
	// Spool is the bytes that wait behind this delivery, and SpoolBudget the most that the probe keeps.
	Spool       int64 `json:"spool"`
	SpoolBudget int64 `json:"spoolBudget"`
	// Dropped counts the packets that the probe could not keep, since its spool was created.
	Dropped int64 `json:"dropped"`
	// Uncovered lists the latest times in which the probe did not capture, the oldest first.
	Uncovered []Period `json:"uncovered,omitempty"`
}

// Period is a time between two runs of a probe, by its own clock. Nobody can count the packets that passed in it.
type Period struct {
	From  time.Time `json:"from"`
	Until time.Time `json:"until"`
	// Killed is set if the probe was killed or lost power, and not if it was told to stop.
	Killed bool `json:"killed"`
}

// isValid also refuses what could not be stored as JSON again.
func (r *Report) isValid() bool {
	_, err := json.Marshal(r.Uncovered)
	runsBack := slices.ContainsFunc(r.Uncovered, func(p Period) bool { return p.Until.Before(p.From) })
	countsFit := min(r.Spool, r.SpoolBudget, r.Dropped) >= 0 && r.Dropped <= maxNumber
	return err == nil && !runsBack && countsFit && len(r.Uncovered) <= MaxUncovered
}

// Delivery is one message of a probe. Without batches it only shows that the probe is alive.
type Delivery struct {
	// Probe is the sender's name. It comes from the route or the subject, where permissions apply.
	Probe string
	Report
	Batches []Batch
	// Message is the delivery as it was sent.
	Message []byte
}

// Encode returns a delivery of batches that follow one another in sealed.
func Encode(report Report, sealed []byte) ([]byte, error) {
	text, err := json.Marshal(report)
	message := make([]byte, 0, len(magic)+2+len(text)+len(sealed))
	message = binary.BigEndian.AppendUint16(append(message, magic...), uint16(len(text)))
	return append(append(message, text...), sealed...), err
}

// Parse checks a delivery and the checksums of its batches, which refer to message.
func Parse(probe string, message []byte) (*Delivery, error) {
	rest, isOurs := bytes.CutPrefix(message, []byte(magic))
	if !isOurs || len(message) > MaxSize || len(rest) < 2 {
		return nil, ErrMalformed
	}
	d, reportEnd := &Delivery{Probe: probe, Message: message}, 2+int(binary.BigEndian.Uint16(rest))
	if reportEnd > len(rest) || json.Unmarshal(rest[2:reportEnd], &d.Report) != nil || !d.isValid() {
		return nil, ErrMalformed
	}
	if err := errors.Join(CheckProbeName(probe), CheckSiteName(d.Site)); err != nil {
		return nil, err
	}
	unpacked := 0
	for rest = rest[reportEnd:]; len(rest) > 0; {
		batch, err := ParseBatch(rest)
		if unpacked += batch.Unpacked; err != nil || unpacked > MaxUnpacked {
			return nil, ErrMalformed
		}
		d.Batches, rest = append(d.Batches, batch), rest[batch.Size():]
	}
	return d, nil
}

// Names become parts of NATS subjects, in which a dot separates the parts.
var (
	siteForm  = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]*$`)
	probeForm = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]*(\.[A-Za-z0-9_-]+)*$`)
)

// MaxNameLength bounds the name of a probe or a site.
const MaxNameLength = 64

// CheckProbeName says what is wrong with a probe's name.
func CheckProbeName(name string) error {
	if len(name) > MaxNameLength || !probeForm.MatchString(name) {
		return fmt.Errorf("a probe's name has 1 to %d letters, digits, dots, - and _, such as stp-1.berlin; %.80q does not", MaxNameLength, name)
	}
	return nil
}

// CheckSiteName says what is wrong with a site's name.
func CheckSiteName(name string) error {
	if len(name) > MaxNameLength || !siteForm.MatchString(name) {
		return fmt.Errorf("a site's name has 1 to %d letters, digits, - and _, such as berlin-1; %.80q does not", MaxNameLength, name)
	}
	return nil
}
