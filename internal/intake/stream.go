package intake

import (
	"bytes"
	"errors"
	"io"
	"time"

	"starhash/internal/capture/capfile"
)

// Stream records a capture as it arrives, until it ends, and returns the number of packets.
func (in *Intake) Stream(name string, stream io.Reader) (packets int, err error) {
	source, err := in.open(name, "stream")
	if err != nil {
		return 0, err
	}
	err = in.panics.Do("reading a stream", func() error {
		reader, err := capfile.NewLiveReader(stream)
		for p := new(capfile.Packet); err == nil; err = in.ctx.Err() {
			if err = reader.Next(p); err != nil {
				break
			}
			p.Probe, p.Excerpt, packets = name, false, packets+1
			source.add(*p, true)
		}
		return err
	})
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return packets, source.close(err)
}

// Play records a capture as if it were happening now, but several times as fast. Nothing is sent anywhere.
func (in *Intake) Play(capture []byte) error {
	const speed, maxPause = 4, 300 * time.Millisecond
	reader, err := capfile.NewReader(bytes.NewReader(capture))
	if err != nil {
		return err
	}
	source, err := in.open("sample", "sample")
	if err != nil {
		return err
	}
	// Each playing gets its own probe name, or it would look like a retransmission of the one before.
	probe, due, last := "sample "+time.Now().UTC().Format(time.TimeOnly), time.Now(), int64(0)
	play := func() {
		for p := new(capfile.Packet); in.ctx.Err() == nil && reader.Next(p) == nil; {
			due, last = due.Add(min(max(time.Duration(p.Time-last), 0)/speed, maxPause)), p.Time
			time.Sleep(time.Until(due))
			p.Time, p.Probe = due.UnixMicro()*1000, probe
			source.add(*p, true)
		}
	}
	in.reading.Go(func() {
		in.panics.Run("playing a sample", play)
		_ = source.close(nil)
	})
	return nil
}
