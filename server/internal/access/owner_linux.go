package access

import (
	"encoding/binary"
	"net/netip"

	"golang.org/x/sys/unix"
)

// socketID is inet_diag_sockid of sock_diag(7). Ports and addresses are in network order.
type socketID struct {
	SourcePort, DestinationPort [2]byte
	Source, Destination         [16]byte
	Interface                   uint32
	Cookie                      [2]uint32
}

// socketQuery is a netlink header and inet_diag_req_v2.
type socketQuery struct {
	Header                          unix.NlMsghdr
	Family, Protocol, Extensions, _ uint8
	States                          uint32
	ID                              socketID
}

// socketAnswer is a netlink header and inet_diag_msg.
type socketAnswer struct {
	Header                         unix.NlMsghdr
	Family, State, Timer, Retries  uint8
	ID                             socketID
	Expires, ReadQueue, WriteQueue uint32
	Account, Inode                 uint32
}

// socketOwner returns the account that holds this machine's TCP socket from one address to another.
func socketOwner(from, to netip.AddrPort) (account uint32, found bool) {
	const noCookie, allStates = ^uint32(0), ^uint32(0)
	query := socketQuery{Family: unix.AF_INET6, Protocol: unix.IPPROTO_TCP, States: allStates}
	query.Header = unix.NlMsghdr{Len: uint32(binary.Size(query)), Type: unix.SOCK_DIAG_BY_FAMILY, Flags: unix.NLM_F_REQUEST}
	if from.Addr().Unmap().Is4() {
		query.Family = unix.AF_INET
	}
	query.ID.Cookie = [2]uint32{noCookie, noCookie}
	binary.BigEndian.PutUint16(query.ID.SourcePort[:], from.Port())
	binary.BigEndian.PutUint16(query.ID.DestinationPort[:], to.Port())
	copy(query.ID.Source[:], from.Addr().Unmap().AsSlice())
	copy(query.ID.Destination[:], to.Addr().Unmap().AsSlice())
	answer, err := askKernel(query)
	if err != nil || answer.Header.Type != unix.SOCK_DIAG_BY_FAMILY {
		return 0, false
	}
	// A socket that its program has closed has no inode, and reads as root's.
	// Where there is no such connection, the kernel answers with a socket that listens on the port.
	return answer.Account, answer.Inode != 0 && answer.ID.DestinationPort == query.ID.DestinationPort
}

func askKernel(query socketQuery) (answer socketAnswer, err error) {
	message, err := binary.Append(nil, binary.NativeEndian, query)
	if err != nil {
		return answer, err
	}
	socket, err := unix.Socket(unix.AF_NETLINK, unix.SOCK_DGRAM|unix.SOCK_CLOEXEC|unix.SOCK_NONBLOCK, unix.NETLINK_SOCK_DIAG)
	if err != nil {
		return answer, err
	}
	defer func() { _ = unix.Close(socket) }()
	// The kernel has queued its answer when this returns.
	if err := unix.Sendto(socket, message, 0, &unix.SockaddrNetlink{Family: unix.AF_NETLINK}); err != nil {
		return answer, err
	}
	reply := make([]byte, 512)
	size, err := unix.Read(socket, reply)
	if err != nil {
		return answer, err
	}
	_, err = binary.Decode(reply[:size], binary.NativeEndian, &answer)
	return answer, err
}
