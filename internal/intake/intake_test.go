package intake

import (
	"log/slog"
	"testing"

	"starhash/internal/capture/capfile"
	"starhash/internal/panics"
)

// channelSink holds as many packets as its channel does.
type channelSink chan capfile.Packet

func (channelSink) WaitForRoom() {}

func (c channelSink) Add(p capfile.Packet, _ bool) bool {
	select {
	case c <- p:
		return true
	default:
		return false
	}
}

func start(t *testing.T) (*Intake, channelSink) {
	sink := make(channelSink, 16)
	in := New(sink, []uint16{gsmtapPort}, panics.NewGuard(slog.New(slog.DiscardHandler)))
	t.Cleanup(in.Close)
	return in, sink
}

func TestAPanicCostsOnePacketAndAFullSinkCountsDrops(t *testing.T) {
	t.Parallel()
	in, sink := start(t)
	source, err := in.open("socket", "udp")
	if err != nil {
		t.Fatal(err)
	}
	received := 0
	source.keepReading(func() error {
		for received < 20 {
			if received++; received == 2 {
				panic("a bug")
			}
			source.add(capfile.Packet{Link: capfile.LinkRaw, Data: []byte{0}}, false)
		}
		return nil
	})
	if status := in.Sources()[0]; status.Packets != 19 || len(sink) != 16 || status.Drops != 3 || in.panics.Total() != 1 {
		t.Errorf("%+v", status)
	}
}
