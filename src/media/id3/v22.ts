import { latin1 } from '../../text/bytes.js';

const PAIRS = `BUF RBUF CNT PCNT COM COMM CRA AENC EQU EQUA ETC ETCO GEO GEOB IPL IPLS MCI MCDI MLL MLLT PIC APIC
  POP POPM REV RVRB RVA RVAD SLT SYLT STC SYTC TAL TALB TBP TBPM TCM TCOM TCO TCON TCR TCOP TDA TDAT TDY TDLY TEN TENC
  TFT TFLT TIM TIME TKE TKEY TLA TLAN TLE TLEN TMT TMED TOA TOPE TOF TOFN TOL TOLY TOR TORY TOT TOAL TP1 TPE1 TP2 TPE2
  TP3 TPE3 TP4 TPE4 TPA TPOS TPB TPUB TRC TSRC TRD TRDA TRK TRCK TSI TSIZ TSS TSSE TT1 TIT1 TT2 TIT2 TT3 TIT3 TXT TEXT
  TXX TXXX TYE TYER UFI UFID ULT USLT WAF WOAF WAR WOAR WAS WOAS WCM WCOM WCP WCOP WPB WPUB WXX WXXX
  TCP TCMP TST TSOT TSA TSOA TSP TSOP TS2 TSO2 TSC TSOC PCS PCST TDS TDES TID TGID WFD WFED TDR TDRL TCT TCAT TKW TKWD`;

const NEW_IDS = new Map(Array.from(PAIRS.matchAll(/(\w+) (\w+)/g), ([, old, current]) => [old, current]));

/** A v2.2 frame has no flags. */
interface OldFrame {
  id: string;
  body: Uint8Array;
}

/** The v2.3 form of a v2.2 frame. An unknown one is kept under an id that v2.3 sets aside for experiments. */
export function upgradeFrame({ id, body }: OldFrame): OldFrame & { flags: number } {
  const upgraded = { id: NEW_IDS.get(id) ?? `X${id}`, flags: 0, body };
  if (id !== 'PIC') return upgraded;
  const format = latin1(body, 1, 4).toLowerCase().replace('jpg', 'jpeg');
  return {
    ...upgraded,
    body: Buffer.concat([body.subarray(0, 1), Buffer.from(`image/${format}\0`, 'latin1'), body.subarray(4)]),
  };
}
