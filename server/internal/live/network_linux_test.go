package live

import (
	"bytes"
	"errors"
	"net"
	"net/netip"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// isolated runs the test again in a network namespace of its own, and tells whether this is that run.
func isolated(t *testing.T) bool {
	const marker = "STARHASH_ISOLATED"
	if os.Getenv(marker) != "" {
		raiseLoopback(t)
		return true
	}
	again := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$")
	again.Env = append(os.Environ(), marker+"=1")
	again.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}}, GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	switch out, err := again.CombinedOutput(); {
	case err == nil:
	case errors.As(err, new(*exec.ExitError)) && !bytes.Contains(out, []byte(notAllowed)):
		t.Errorf("%s", out)
	default:
		t.Skipf("this system gives no network namespace: %v", err)
	}
	return false
}

const notAllowed = "loopback cannot be raised"

func raiseLoopback(t *testing.T) {
	fd, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err == nil {
		request, _ := unix.NewIfreq("lo")
		request.SetUint16(unix.IFF_UP | unix.IFF_MULTICAST)
		err = errors.Join(unix.IoctlIfreq(fd, unix.SIOCSIFFLAGS, request), unix.Close(fd))
	}
	if err != nil {
		t.Fatal(notAllowed, err)
	}
}

func TestMulticastAndInterfaceCaptureTakeOnlyTheirOwn(t *testing.T) {
	t.Parallel()
	if !isolated(t) {
		return
	}
	r := start(t, Limits{})
	_, err := r.ListenUDP("239.193.23.1:4729@lo")
	if err = errors.Join(err, r.Sniff("lo")); err != nil {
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
	until(t, func() bool {
		sources := r.Status().Sources
		return sources[0].Packets >= 1 && sources[1].Packets >= 3
	})
	if sources := r.Status().Sources; sources[0].Packets != 1 || sources[1].Packets != 3 {
		t.Errorf("want 1 datagram from the group and 3 from the interface: %+v", sources)
	}
}
