"""An IMS client whose ESP is scapy's, with the test USIM of TS 34.108. Linux fragments for it."""

import base64
import hashlib
import itertools
import re
import socket

from scapy.layers.inet import IP, UDP
from scapy.layers.inet6 import IPv6
from scapy.layers.ipsec import ESP, SecurityAssociation
from scapy.packet import Raw

K = bytes(range(16))
DOMAIN = "ims.mnc001.mcc001.3gppnetwork.org"
USER = f"001010123456063@{DOMAIN}"
ENDS = [("10.45.0.2", "192.0.2.60"), ("2001:db8:45:1::2", "2001:db8::60")]
CIPHERS = {"aes-cbc": "AES-CBC", "des-ede3-cbc": "3DES", "null": "NULL"}
HASHES = {"hmac-sha-1-96": "HMAC-SHA1-96", "hmac-md5-96": "HMAC-MD5-96"}
# RP-DATA with an SMS-SUBMIT of "hellohello" to +15555550123.
SMS = bytes.fromhex(
    "002a0007912120550501f01601070b915155550521f300000ae8329bfd4697d9ec37"
)
numbers = itertools.count(1)


def request(method: str, more: str, body: bytes = b"") -> bytes:
    number = next(numbers)
    return (
        f"{method} sip:{DOMAIN} SIP/2.0\r\nVia: SIP/2.0/UDP ue;branch=z9hG4bK{number};rport\r\n"
        f"From: <sip:{USER}>;tag=1\r\nTo: <sip:{USER}>\r\nCall-ID: c\r\nCSeq: {number} {method}\r\n"
        f"Contact: <sip:ue>\r\n{more}Content-Length: {len(body)}\r\n\r\n"
    ).encode() + body


def find(pattern: str, message: bytes) -> str:
    found = re.search(pattern.encode(), message)
    assert found, (pattern, message)
    return found[1].decode()


def md5(*parts: bytes) -> bytes:
    return hashlib.md5(b":".join(parts)).hexdigest().encode()


def xor(one: bytes, other: bytes) -> bytes:
    return bytes(a ^ b for a, b in zip(one, other, strict=False))


def read(challenge: bytes) -> tuple[str, bytes, int]:
    """Its nonce, RES and SQN."""
    nonce = find('nonce="(.*?)"', challenge)
    octets = base64.b64decode(nonce)
    res = xor(K, octets)
    return nonce, res, int.from_bytes(xor(octets[16:22], res[3:]))


def register(own: str, pcscf: str, ealg: str, alg: str, spi: int) -> None:
    family = socket.AF_INET6 if ":" in own else socket.AF_INET
    ip = IPv6 if ":" in own else IP
    plain, raw = (
        socket.socket(family, socket.SOCK_DGRAM),
        socket.socket(family, socket.SOCK_RAW, 50),
    )
    for each in plain, raw:
        each.settimeout(60)
        each.bind((own, 0))
    offer = (
        f"Security-Client: ipsec-3gpp;alg={alg};ealg={ealg};spi-c={spi};spi-s={spi + 1}"
    )
    offer += ";port-c=7001;port-s=7000\r\n"
    plain.sendto(request("REGISTER", offer.replace("spi-s=", "spi-s=9")), (pcscf, 5060))
    challenge = plain.recv(9000)
    nonce, res, sqn = read(challenge)
    ahead = (sqn + 100_000).to_bytes(6)
    auts = base64.b64encode(xor(ahead, res[3:]) + xor(ahead + bytes(2), res)).decode()
    failure = (
        f'{offer}Authorization: Digest nonce="{nonce}",response="0",auts="{auts}"\r\n'
    )
    plain.sendto(request("REGISTER", failure), (pcscf, 5060))
    challenge = plain.recv(9000)
    nonce, res, sqn = read(challenge)
    assert sqn > int.from_bytes(ahead), "the network has resynchronised"

    server = find("Security-Server: (.*)\r", challenge)
    ck, ik = res[1:] + res[:1], res[2:] + res[:2]
    keys = {
        "crypt_algo": CIPHERS[ealg],
        "crypt_key": {"aes-cbc": ck, "des-ede3-cbc": ck + ck[:8], "null": None}[ealg],
        "auth_algo": HASHES[alg],
        "auth_key": ik + bytes(4) if "sha" in alg else ik,
    }
    outbound = SecurityAssociation(
        ESP, spi=int(find(r"spi-s=(\d+)", challenge)), **keys
    )
    inbound = SecurityAssociation(ESP, spi=spi + 1, **keys)

    def seal(message: bytes) -> bytes:
        udp = UDP(sport=7001, dport=int(find(r"port-s=(\d+)", challenge)))
        packet = ip(bytes(ip(src=own, dst=pcscf) / udp / Raw(message)))
        return bytes(outbound.encrypt(packet)[ESP])

    seen: set[bytes] = set()

    def receive() -> bytes:
        """The next message that is no retransmission."""
        octets = raw.recv(9000)
        packet = (
            IP(octets)
            if ip is IP
            else IPv6(bytes(IPv6(src=pcscf, dst=own) / ESP(octets)))
        )
        udp = inbound.decrypt(packet)[UDP]
        assert (udp.sport, udp.dport) == (int(find(r"port-c=(\d+)", challenge)), 7000)
        if (message := bytes(udp.payload)) in seen:
            return receive()
        seen.add(message)
        return message

    def accept(message: bytes) -> None:
        head = re.findall(rb"(?m)^(?:Via|From|To|Call-ID|CSeq):.*\n", message)
        raw.sendto(seal(b"SIP/2.0 200 OK\r\n" + b"".join(head) + b"\r\n"), (pcscf, 0))

    secret = md5(USER.encode(), DOMAIN.encode(), res)
    digest = md5(
        secret,
        nonce.encode(),
        b"00000001:n:auth",
        md5(f"REGISTER:sip:{DOMAIN}".encode()),
    )
    answer = (
        f'{offer}Security-Verify: {server}\r\nAuthorization: Digest username="{USER}", '
        f'realm="{DOMAIN}", uri="sip:{DOMAIN}", nonce="{nonce}", qop=auth, nc=00000001, '
        f'cnonce="n", response="{digest.decode()}"\r\nUser-Agent: {"long" * 400}\r\n'
    )
    sealed = seal(request("REGISTER", answer))
    for octets in sealed[:-1] + bytes([sealed[-1] ^ 1]), sealed, sealed:
        raw.sendto(octets, (pcscf, 0))
    assert receive().startswith(b"SIP/2.0 200")

    # The parameter comes back in NOTIFY, and makes that too long for one packet.
    raw.sendto(
        seal(request("SUBSCRIBE", f"Event: reg;id={'x' * 1500}\r\n")), (pcscf, 0)
    )
    assert receive().startswith(b"SIP/2.0 200")
    notify = receive()
    assert notify.startswith(b"NOTIFY") and notify.endswith(b"</reginfo>\r\n")
    accept(notify)

    message = request("MESSAGE", "Content-Type: application/vnd.3gpp.sms\r\n", SMS)
    raw.sendto(seal(message), (pcscf, 0))
    assert receive().startswith(b"SIP/2.0 202")
    report = receive()
    assert report.split(b"\r\n\r\n", 1)[1].startswith(b"\x03\x2a"), (
        "RP-ACK has the reference"
    )
    accept(report)
    raw.close()
    print("registered with", ealg, alg, own)


for index, (ealg, alg) in enumerate(itertools.product(CIPHERS, HASHES)):
    register(*ENDS[(index + index // 2) % 2], ealg, alg, 1000 + 2 * index)
