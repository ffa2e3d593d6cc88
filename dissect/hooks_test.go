package dissect

import (
	"bytes"
	"context"
	"fmt"
	"reflect"

	"starhash/dissect/internal/decode"
)

// AddFamily does for a test's protocol what a line in families does.
func AddFamily(register func(*decode.Registry)) { families = append(families, register) }

// NewStrictCapture makes an index whose replays fail if a note is missing too.
func NewStrictCapture(file []byte, options Options) *Capture {
	c := NewCapture(bytes.NewReader(file), options)
	c.noteEverything = true
	return c
}

// OwnFaults gives the text of each panic that the capture has survived.
func (c *Capture) OwnFaults() map[uint32]string {
	c.panics.lock.Lock()
	defer c.panics.lock.Unlock()
	return c.panics.reasons
}

// ComparePasses decodes a file in order with every field, and holds each frame's whole tree against
// that of a replay from the index. It tells reached of each decision that has an unusual outcome.
func (c *Capture) ComparePasses(ctx context.Context, file []byte, reached func(*decode.Decision)) error {
	p, err := newFirstPass(bytes.NewReader(file), passOptions{Options: c.options, wanted: everyField(), correlating: true, streaming: true})
	if err != nil {
		return err
	}
	p.NoteEverything, p.OnUnusual = true, reached
	replay := c.newReader(everyField())
	return p.runScan(ctx, p.decode, p.correlator.Process, func() error {
		if err := replay.decode(p.Frame); err != nil {
			return err
		}
		if len(p.Items) != len(replay.Items) || len(p.Faults)+len(replay.Faults) > 0 && !reflect.DeepEqual(p.Faults, replay.Faults) {
			return fmt.Errorf("frame %d has %d items and the faults %v in order, but %d and %v alone", p.Frame, len(p.Items), p.Faults, len(replay.Items), replay.Faults)
		}
		for i, a := range p.Items {
			if b := replay.Items[i]; a.Def != b.Def || a.Place != b.Place || a.Number != b.Number || a.Depth != b.Depth || a.Unit != b.Unit || !bytes.Equal(a.Raw, b.Raw) {
				return fmt.Errorf("frame %d has %s %q in order, but %s %q alone", p.Frame, a.Def.Name, a.Text(), b.Def.Name, b.Text())
			}
		}
		return nil
	})
}

// RequiredDigits gives what the index is searched for.
func RequiredDigits(f *Filter) string { return f.requiredDigits() }
