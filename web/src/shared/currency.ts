import { createContext } from "preact";
import { useContext } from "preact/hooks";
import { money } from "./format";

/** The ISO 4217 code of the amounts on this part of the page; null where nobody has chosen one. */
export const Currency = createContext<string | null>(null);

export function useMoney(): (amount: number, digits?: number) => string {
  const currency = useContext(Currency);
  return (amount, digits) => money(amount, digits, currency);
}
