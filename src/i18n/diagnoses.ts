import { DIAGNOSES } from '#emulator/debug/diagnoses/messages.ts';
import { DIAGNOSES_ZH_CN } from '#emulator/debug/diagnoses/messages.zh-cn.ts';
import { defineStrings } from './language.ts';

export const diagnosisCatalogues = defineStrings(DIAGNOSES, DIAGNOSES_ZH_CN);
