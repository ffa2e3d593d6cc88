package dissect_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"sync"
	"testing"

	"starhash/dissect"
	. "starhash/internal/synth"
)

// heldFile makes its readers wait until it is released.
type heldFile struct {
	io.ReaderAt
	reached  func()
	released chan struct{}
}

func (f *heldFile) ReadAt(b []byte, offset int64) (int, error) {
	f.reached()
	<-f.released
	return f.ReaderAt.ReadAt(b, offset)
}

func TestASlowReaderKeepsItsTransactionWhileTheIndexReusesTheMemory(t *testing.T) {
	file := record(func(n *Network) {
		if err := n.Fill(Loads["map"], 30_000); err != nil {
			t.Fatal(err)
		}
	})
	// Each tells whether the transaction still has its last frame.
	for name, read := range map[string]func(*dissect.Capture, *dissect.Transaction) (bool, error){
		"Messages": func(c *dissect.Capture, tx *dissect.Transaction) (bool, error) {
			messages, err := c.Messages(tx.Position, 100)
			return slices.ContainsFunc(messages, func(m dissect.Message) bool { return m.Frame == slices.Max(tx.Frames) }), err
		},
		"MatchTransactions": func(c *dissect.Capture, tx *dissect.Transaction) (bool, error) {
			filter, _ := dissect.ParseFilter(fmt.Sprint("frame.number == ", slices.Max(tx.Frames)))
			found, err := c.MatchTransactions(t.Context(), filter, tx.Position, tx.Position+1)
			return len(found) == 1, err
		},
	} {
		t.Run(name, func(t *testing.T) {
			reached := make(chan struct{})
			held := &heldFile{bytes.NewReader(file), sync.OnceFunc(func() { close(reached) }), make(chan struct{})}
			capture := dissect.NewCapture(held, dissect.Options{})
			var reader sync.WaitGroup
			startReader := sync.OnceFunc(func() {
				// The newest with two frames has yet to settle.
				tx := capture.TransactionAt(capture.Summary().Transactions - 1)
				for len(tx.Frames) != 2 {
					tx = capture.TransactionAt(tx.Position - 1)
				}
				reader.Go(func() {
					if kept, err := read(capture, tx); !kept || err != nil {
						t.Errorf("transaction %s with the frames %v has lost the last: %v", tx.ID, tx.Frames, err)
					}
				})
				<-reached
			})
			if err := capture.Index(t.Context(), bytes.NewReader(file), func(dissect.Progress) { startReader() }); err != nil {
				t.Error(err)
			}
			close(held.released)
			reader.Wait()
		})
	}
}
