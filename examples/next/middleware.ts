import { publicSettings } from "basesettings/public";
import { type NextRequest, NextResponse } from "next/server";
import { type AppSettings, settings } from "./settings";

export const config = { matcher: "/api/:path*" };

export function middleware(request: NextRequest) {
  if (settings.adminToken.equals(request.headers.get("x-token") ?? "")) return NextResponse.next();
  const { shopName } = publicSettings<AppSettings["public"]>();
  return new NextResponse(`${shopName} needs a token`, { status: 401 });
}
