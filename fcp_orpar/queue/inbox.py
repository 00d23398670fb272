"""The driver's count of each worker's parcels, by which it takes each once and in order.

A relay that is lost takes parcels with it. The workers below send again all that they have no receipt for
when they are rewired, so a parcel that comes out of turn can be dropped.
"""

from __future__ import annotations

from collections import Counter

from fcp_orpar.queue.messages import Parcel, Receipt

_PARCELS_A_RECEIPT = 256  # a receipt costs the driver as much as two reports
_BYTES_A_RECEIPT = 1 << 20


class Inbox:
    def __init__(self) -> None:
        self.count = 0  # of the parcels from workers that are still there
        self._taken: Counter[int] = Counter()
        self._unreceipted: Counter[int] = Counter()  # in bytes

    def takes(self, parcel: Parcel) -> bool:
        is_next = parcel.number == self._taken[parcel.worker]
        self._taken[parcel.worker] += is_next
        self.count += is_next
        return is_next

    def receipt_after(self, parcel: Parcel) -> Receipt | None:
        worker = parcel.worker
        self._unreceipted[worker] += max(
            sum(map(len, parcel.reports)), _BYTES_A_RECEIPT // _PARCELS_A_RECEIPT
        )
        if self._unreceipted[worker] < _BYTES_A_RECEIPT:
            return None
        del self._unreceipted[worker]
        return Receipt(self._taken[worker])

    def forget(self, worker: int) -> None:
        self.count -= self._taken.pop(worker, 0)
        self._unreceipted.pop(worker, None)
