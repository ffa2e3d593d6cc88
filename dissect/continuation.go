package dissect

import (
	"bytes"
	"errors"
	"io"

	"starhash/dissect/internal/memory"
	"starhash/internal/capture/capfile"
)

// Continuation helps to write a pcapng that goes on from a Handover, so that each flow in it reads as it would in one
// long capture. It decodes the packets before they are written, to find which of the known facts they need. Only
// those go into the file, in blocks that other programs skip. The same input always gives the same bytes.
type Continuation struct {
	head []byte
	// pass reads from unread. It is nil if nothing is known.
	pass     *firstPass
	unread   bytes.Buffer
	prompter memory.Prompter
	// early holds the facts that the copies needed, and corrections those for their end.
	early, corrections []byte
}

var errTooMuchCarried = errors.New("the open flows are more than a recording can take over")

// Continue prepares the recording that follows a handover.
func Continue(from Handover, options Options) (*Continuation, error) {
	head, known := from.open()
	c := &Continuation{head: head}
	if known.facts.IsEmpty() && len(known.end.Clocks) == 0 {
		return c, nil
	}
	c.unread.Write(head)
	p, err := newFirstPass(&c.unread, passOptions{Options: options, correlating: true})
	if err != nil {
		return nil, err
	}
	c.pass, c.prompter = p, memory.Prompter{Store: known.facts, Copying: true}
	c.prompter.Attach(&p.Context, p.Topics())
	c.prompter.Attach(p.correlator, p.correlator.Topics())
	p.correlator.OnSettle, p.afterCopies = p.correlator.RecycleFlow, c.correct
	p.feed.CatchUp = func() {
		p.correlator.Process(p.feed.Batch)
		p.feed.Batch.Reset()
	}
	if err := c.decodeUnread(); err != nil {
		return nil, err
	}
	parts := appendPart(appendPart(nil, factsPart, c.early), correctionsPart, c.corrections)
	if len(parts)+p.carriedBytes > capfile.MaxCarried {
		return nil, errTooMuchCarried
	}
	c.head = carrying(head, parts)
	return c, nil
}

func (c *Continuation) correct() {
	c.early, c.prompter.Copying = c.prompter.TakeNotes(), false
	c.prompter.Correct()
	c.pass.correlator.AskAboutOpen(c.pass.State)
	c.corrections = c.prompter.TakeNotes()
}

// Head gives the first section of the file, with the copies. It is empty if nothing was handed over.
func (c *Continuation) Head() []byte { return c.head }

// Recall takes the whole pcapng blocks that are to follow in the file, and gives the blocks to write before them.
func (c *Continuation) Recall(blocks []byte) ([]byte, error) {
	if c.pass == nil {
		return nil, nil
	}
	c.unread.Write(blocks)
	err := c.decodeUnread()
	return capfile.AppendCarried(nil, appendPart(nil, factsPart, c.prompter.TakeNotes())), err
}

// Forget is Handover.Forget for the facts that have not been written yet.
func (c *Continuation) Forget(isGone func(Origin) bool) {
	if c.pass != nil {
		c.prompter.Forget(ofStore(isGone))
	}
}

func (c *Continuation) decodeUnread() error {
	p := c.pass
	defer p.feed.CatchUp()
	for {
		err := p.reader.Next(&p.packet)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		p.number++
		p.decode()
		if p.feed.Batch.Full() {
			p.feed.CatchUp()
		}
	}
}
