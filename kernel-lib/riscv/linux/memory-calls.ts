import { type AddressSpace, roundUpToPage } from "../address-space.js";
import { ADDRESS_LIMIT, EXECUTE, PAGE_BYTES, READ, WRITE } from "../layout.js";
import { fail } from "./errno.js";
import type { FileMappings } from "./file-mappings.js";
import { Open, type OpenFiles } from "./files/open-files.js";
import { MAPPINGS_TOP } from "./startup.js";
import { succeed, type SystemCalls } from "./system-call.js";

const Mapping = { shared: 1, fixed: 0x10, anonymous: 0x20, stack: 0x20000, fixedIfFree: 0x100000 } as const;
const MAY_MOVE = 1;
const DISCARD = 4;
const ANY_ACCESS = READ | WRITE | EXECUTE;

/** The heap grows up from the program's data, and mappings are placed downward from the stack. */
export function memoryCalls(
  space: AddressSpace,
  files: OpenFiles,
  mappings: FileMappings,
  heapStart: number,
  warn: (message: string) => void,
): SystemCalls {
  let heapEnd = heapStart;
  const place = (bytes: number, flags: number = 0): number => {
    const address = space.findFree(bytes, MAPPINGS_TOP);
    if (address === undefined && flags & Mapping.stack)
      warn("the 2 GiB of addresses have no room for another thread's stack");
    return address ?? fail("ENOMEM");
  };
  const requirePages = (address: number, bytes: number): void => {
    if (address % PAGE_BYTES !== 0 || bytes < 0) fail("EINVAL");
    if (address < PAGE_BYTES || address + bytes > ADDRESS_LIMIT) fail("ENOMEM");
  };
  const requireMapped = (address: number, bytes: number): void => {
    requirePages(address, bytes);
    if (!space.isMapped(address, bytes)) fail("ENOMEM");
  };
  const unmap = (address: number, bytes: number): number => {
    requirePages(address, bytes);
    mappings.remove(address, roundUpToPage(bytes));
    space.unmap(address, bytes);
    return 0;
  };

  return {
    mlock: succeed,
    munlock: succeed,
    mlockall: succeed,
    munlockall: succeed,
    munmap: (address, bytes) => (bytes === 0 ? fail("EINVAL") : unmap(address, bytes)),

    brk(wanted) {
      const [oldTop, newTop] = [heapEnd, wanted].map(roundUpToPage);
      if (wanted < heapStart || (newTop > oldTop && !space.isFree(oldTop, newTop - oldTop))) return heapEnd;
      if (newTop > oldTop) space.map(oldTop, newTop - oldTop, READ | WRITE);
      else space.unmap(newTop, oldTop - newTop);
      return (heapEnd = wanted);
    },

    mmap(wanted, bytes, permissions, flags, descriptor, offset) {
      if (bytes === 0 || offset % PAGE_BYTES !== 0) fail("EINVAL");
      if (bytes < 0) fail("ENOMEM");
      const opened = flags & Mapping.anonymous ? undefined : files.get(descriptor);
      if (opened && (opened.flags & Open.accessMask) === Open.writeOnly) fail("EACCES");
      const file = opened?.kind === "stream" && opened.isDevice === "zeros" ? undefined : opened;
      if (file && file.kind !== "file") return fail("ENODEV");
      const mapping = file && mappings.plan(file, offset, (flags & Mapping.shared) !== 0, permissions);
      if (flags & Mapping.fixedIfFree && !space.isFree(wanted, bytes)) fail("EEXIST");
      if (flags & Mapping.fixed) unmap(wanted, bytes);
      const address = wanted % PAGE_BYTES === 0 && space.isFree(wanted, bytes) ? wanted : place(bytes, flags);
      space.map(address, bytes, permissions & ANY_ACCESS);
      mapping?.(address, roundUpToPage(bytes));
      return address;
    },

    mremap(address, oldLength, newLength, flags) {
      const [oldBytes, newBytes] = [oldLength, newLength].map(roundUpToPage);
      requireMapped(address, oldBytes);
      if (flags & ~MAY_MOVE || newBytes <= 0) fail("EINVAL");
      if (newBytes <= oldBytes) return unmap(address + newBytes, oldBytes - newBytes) || address;
      if (mappings.overlaps(address, oldBytes)) fail("ENOMEM");
      const permissions = space.permissionsAt(address);
      if (space.isFree(address + oldBytes, newBytes - oldBytes) && address + newBytes <= MAPPINGS_TOP) {
        space.map(address + oldBytes, newBytes - oldBytes, permissions);
        return address;
      }
      const moved = flags & MAY_MOVE ? place(newBytes) : fail("ENOMEM");
      space.map(moved, newBytes, permissions);
      space.bytes.copyWithin(moved, address, address + oldBytes);
      space.unmap(address, oldBytes);
      return moved;
    },

    mprotect(address, bytes, permissions) {
      requireMapped(address, bytes);
      space.protect(address, bytes, permissions & ANY_ACCESS);
      return 0;
    },

    madvise(address, bytes, advice) {
      requireMapped(address, bytes);
      if (advice === DISCARD) mappings.discard(address, roundUpToPage(bytes));
      return 0;
    },

    msync(address, bytes) {
      requireMapped(address, bytes);
      mappings.writeBack(address, roundUpToPage(bytes));
      return 0;
    },

    riscv_flush_icache() {
      space.codeChanged = true;
      return 0;
    },
  };
}
