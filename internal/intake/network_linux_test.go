package intake

import (
	"errors"
	"net"
	"net/netip"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"starhash/internal/capture/capfile"
	"starhash/internal/capture/packet"
	"starhash/internal/sandbox"
	"starhash/internal/synth"
)

func raiseLoopback(t *testing.T) {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err == nil {
		request, _ := unix.NewIfreq("lo")
		request.SetUint16(unix.IFF_UP | unix.IFF_MULTICAST)
		err = errors.Join(unix.IoctlIfreq(fd, unix.SIOCSIFFLAGS, request), unix.Close(fd))
	}
	if err != nil {
		sandbox.Refused(t, err)
	}
}

func TestMulticastAndInterfaceCaptureTakeOnlyTheirOwn(t *testing.T) {
	t.Parallel()
	if !sandbox.Enter(t, syscall.CLONE_NEWNET) {
		return
	}
	raiseLoopback(t)
	// A busy kernel may drop packets before a source sees them, and such a try shows nothing.
	sources := sendToGroupAndOthers(t)
	for tries := 1; tries < 3 && sources[1].KernelDrops > 0; tries++ {
		sources = sendToGroupAndOthers(t)
	}
	if sources[0].Packets != 1 || sources[1].Packets != 3 {
		t.Errorf("want 1 datagram from the group and 3 from the interface: %+v", sources)
	}
}

// sendToGroupAndOthers gives a new multicast source and a new interface source, once the datagrams have arrived or the kernel has dropped some.
func sendToGroupAndOthers(t *testing.T) []SourceStatus {
	in, taken := start(t)
	_, err := in.ListenUDP("239.193.23.1:4729@lo")
	if err = errors.Join(err, in.Sniff("lo")); err != nil {
		t.Fatal(err)
	}
	sender, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer sender.Close()
	// Each source's last datagram is one that it takes, so by then it has seen the others.
	for _, to := range []string{"127.0.0.1:53", "127.0.0.1:4729", "239.193.23.2:4729", "239.193.23.1:4729"} {
		if _, err := sender.WriteToUDPAddrPort([]byte("signalling"), netip.MustParseAddrPort(to)); err != nil {
			t.Fatal(err)
		}
	}
	deadline := time.After(time.Minute)
	for {
		sources := in.Sources()
		if sources[0].Packets >= 1 && sources[1].Packets >= 3 || sources[1].KernelDrops > 0 {
			return sources
		}
		select {
		case <-taken:
		case <-time.After(time.Second):
		case <-deadline:
			t.Fatalf("gave up waiting at %+v", sources)
		}
	}
}

func TestInterfaceCaptureFindsUtOnAnyPort(t *testing.T) {
	t.Parallel()
	var servers tcpServers
	web, ut := synth.Route(1, 2, 80, true), synth.Route(1, 2, 8181, true)
	for i, c := range []struct {
		route   packet.Route
		payload string
		kept    bool
	}{
		{web, "GET /help?about=/simservs.ngn.etsi.org/users/ HTTP/1.1\r\n", false},
		{ut.Reverse(), "HTTP/1.1 200 OK\r\n", false},
		{ut, "GET " + synth.XCAPPath("+49", "") + " HTTP/1.1\r\n", true},
		{ut.Reverse(), "HTTP/1.1 200 OK\r\n", true},
		{synth.Route(3, 2, 8181, true), "", true},
		{web.Reverse(), "HTTP/1.1 200 OK\r\n", false},
	} {
		if kept := servers.keep(c.route.AppendTCP(nil, 1, 1, []byte(c.payload)), capfile.LinkRaw); kept != c.kept {
			t.Errorf("packet %d: kept is %v", i, kept)
		}
	}
}
