"use client";

import { publicSettings } from "basesettings/public";
import { useState } from "react";
import type { AppSettings } from "../settings";

const { shopName, pageSize } = publicSettings<AppSettings["public"]>();

export function Catalog() {
  const [shown, setShown] = useState(pageSize);
  return (
    <button type="button" onClick={() => setShown(shown + pageSize)}>
      {shopName}: {shown} items
    </button>
  );
}
